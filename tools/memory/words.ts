import markdown from "../../prompts/tools/memory.md";
import { phrases } from "../../src/text/phrases.js";

export const say = phrases(markdown);
