import { PLAN_CHOICES, PLAN_QUESTION, type PlanChoice } from "../plan/review.js";
import type { Surface } from "./surface.js";

/** The user's choice. Whatever they type instead is their next message: a revision, a question or a command. */
export async function askAboutPlan(
  surface: Pick<Surface, "ask" | "print">,
  signal: AbortSignal,
): Promise<Partial<PlanChoice> & { message?: string }> {
  const options = PLAN_CHOICES.map(({ label }) => label);
  const answer = await surface.ask({ text: PLAN_QUESTION, options, hint: "or say what to change" }, signal);
  if (answer === undefined) return {};
  const words = answer
    .trim()
    .replace(/^y(es)?$/i, "go ahead")
    .replace(/^no?$/i, "revise")
    .toLowerCase();
  const choice = PLAN_CHOICES.find(({ label }) => label.toLowerCase() === words);
  if (choice && !choice.mode) surface.print("Still planning. Say what to change.", "dim");
  return choice ?? { message: answer };
}
