import markdown from "../../prompts/checks.md";
import { phrases } from "../text/phrases.js";

export const say = phrases(markdown);
