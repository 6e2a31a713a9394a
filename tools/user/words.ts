import markdown from "../../prompts/tools/user.md";
import { phrases } from "../../src/prompt/words.js";

export const say = phrases(markdown);
