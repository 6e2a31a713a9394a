import markdown from "../../prompts/corrections.md";
import { phrases } from "./phrases.js";

/** What the model is told when something went wrong. */
export const correction = phrases(markdown);
