import markdown from "../../prompts/tools/code.md";
import { phrases } from "../../src/prompt/words.js";

export const say = phrases(markdown);
