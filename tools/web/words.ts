import markdown from "../../prompts/tools/web.md";
import { phrases } from "../../src/text/phrases.js";

export const say = phrases(markdown);
