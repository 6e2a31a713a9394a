import markdown from "../../prompts/tools/terminal.md";
import { phrases } from "../../src/prompt/words.js";

export const say = phrases(markdown);
