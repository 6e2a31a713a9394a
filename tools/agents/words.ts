import markdown from "../../prompts/tools/agents.md";
import { phrases } from "../../src/prompt/words.js";

export const say = phrases(markdown);
