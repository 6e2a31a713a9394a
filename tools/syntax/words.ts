import markdown from "../../prompts/tools/syntax.md";
import { phrases } from "../../src/text/phrases.js";

export const say = phrases(markdown);
