import markdown from "../../prompts/tools/mcp.md";
import { phrases } from "../../src/prompt/words.js";

export const say = phrases(markdown);
