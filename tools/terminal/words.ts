import markdown from "../../prompts/tools/terminal.md";
import { phrases } from "../../src/text/phrases.js";

export const say = phrases(markdown);
