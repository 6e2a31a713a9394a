import markdown from "../../prompts/tools/mcp.md";
import { phrases } from "../../src/text/phrases.js";

export const say = phrases(markdown);
