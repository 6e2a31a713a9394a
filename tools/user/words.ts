import markdown from "../../prompts/tools/user.md";
import { phrases } from "../../src/text/phrases.js";

export const say = phrases(markdown);
