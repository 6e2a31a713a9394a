import markdown from "../../prompts/tools/memory.md";
import { phrases } from "../../src/prompt/words.js";

export const say = phrases(markdown);
