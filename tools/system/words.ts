import markdown from "../../prompts/tools/system.md";
import { phrases } from "../../src/prompt/words.js";

export const say = phrases(markdown);
