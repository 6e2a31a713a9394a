import markdown from "../../prompts/tools/web.md";
import { phrases } from "../../src/prompt/words.js";

export const say = phrases(markdown);
