import markdown from "../../prompts/flows.md";
import { phrases } from "../text/phrases.js";

export const say = phrases(markdown);
