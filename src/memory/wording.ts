import markdown from "../../prompts/prompt.md";
import { phrases } from "../text/phrases.js";

/** The headings and notices of the prompt. */
export const wording = phrases(markdown);

/** How the model can get back what was cut from a step. */
export function wayBack(step: number, canRecall: boolean): string {
  return canRecall ? wording("recall_step", { step }) : wording("repeat_call");
}
