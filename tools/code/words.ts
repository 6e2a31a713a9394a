import markdown from "../../prompts/tools/code.md";
import { phrases } from "../../src/text/phrases.js";

export const say = phrases(markdown);
