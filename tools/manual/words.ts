import markdown from "../../prompts/tools/manual.md";
import { phrases } from "../../src/text/phrases.js";

export const say = phrases(markdown);
