import markdown from "../../prompts/prompt.md";
import { phrases } from "./phrases.js";

/** The headings and notices of the prompt. */
export const wording = phrases(markdown);

/** Stands where text was cut from a step, and says how the model can get it back. */
export function cutNotice(step: number, canRecall: boolean): string {
  return wording("cut", { way: canRecall ? wording("recall_step", { step }) : wording("repeat_call") });
}

export function searchHint(canRecall: boolean): string {
  return canRecall ? wording("search_hint") : "";
}
