import markdown from "../../prompts/tools/lsp.md";
import { phrases } from "../../src/text/phrases.js";

export const say = phrases(markdown);
