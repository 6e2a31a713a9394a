import markdown from "../../prompts/flows.md";
import { phrases } from "../prompt/words.js";

export const say = phrases(markdown);
