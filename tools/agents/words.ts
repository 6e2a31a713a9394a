import markdown from "../../prompts/tools/agents.md";
import { phrases } from "../../src/text/phrases.js";

export const say = phrases(markdown);
