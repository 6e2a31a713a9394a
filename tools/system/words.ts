import markdown from "../../prompts/tools/system.md";
import { phrases } from "../../src/text/phrases.js";

export const say = phrases(markdown);
