import { cutMiddle } from "../../text/shorten.js";
import { cutNotice } from "../../text/wording.js";
import { renderDirective } from "../directive.js";
import { recordWith } from "../fold/fold.js";
import { closedNotice, select } from "../fold/select.js";
import type { Memory, Passage } from "../memory.js";
import { renderStep } from "../step.js";
import type { Shrinkable } from "../tokens/allowance.js";
import { asShown } from "../view-changes.js";
import {
  type Composition,
  cached,
  dateLine,
  images,
  type PromptInput,
  statusSection,
  toPrompt,
  withinBudget,
} from "./layout.js";

/** The most of the budget that the directive may take, where recall can show the rest. */
const DIRECTIVE_PART = 0.6;

/**
 * The prompt of `--memory state`: the directive, the tools' state and the last step. The record is kept all the same,
 * unseen, so that a run can change to the other memory.
 */
export function composeStateOnly(input: PromptInput): Composition {
  const { memory: before, step, tokens, budget } = input;
  // The view in use comes last, behind a cache mark, so that an edit leaves the others in the cache.
  const views = input.views.toSorted((a, b) => a.usedAt - b.usedAt);
  const last = lastStep(before.recent, step - 1);
  const record = recordWith(before, last, input, budget);
  const fixed = { directive: cached([fittedDirective(input)]), status: statusSection(input, dateLine(input.today)) };
  const steps = last.length > 0 ? [shrinkable(last, input)] : [];

  return withinBudget(input, fixed, (room) => {
    const chosen = select({ steps, views, step, isIdle: () => false, headroom: 0 }, room, tokens);
    const texts = chosen.openTexts;
    const shown = asShown(chosen.open);
    const memory: Memory = { record, open: texts.join(""), recent: last, shown, readCost: 0 };
    const text = chosen.steps.join("") + closedNotice(chosen.closed);
    const prompt = toPrompt(input, {
      directive: fixed.directive,
      open: [...images(input, memory), ...cached(texts.slice(0, -1)), ...cached(texts.slice(-1))],
      recent: text ? [{ type: "text", text }] : [],
      status: fixed.status,
    });
    return { prompt, memory, closed: chosen.closed };
  });
}

/** The passages from step `number` on. */
function lastStep(recent: readonly Passage[], number: number): Passage[] {
  return recent.filter(({ step, entries }) => (step?.number ?? entries?.[0]?.step) === number);
}

/** The step, and the notices after it. The user's words are in the directive. */
function shrinkable(passages: readonly Passage[], { step: next, canRecall }: PromptInput): Shrinkable {
  const shown = passages.filter(({ entries }) => !["request", "addition"].includes(entries?.[0]?.kind ?? ""));
  return (limit) => {
    const texts = shown.map(({ step, text }) => (step ? renderStep(step, { limit, canRecall }) : text));
    return cutMiddle(texts.join(""), limit * 2, () => cutNotice(next - 1, canRecall));
  };
}

function fittedDirective({ directive, memory, budget, tokens, canRecall }: PromptInput): string {
  const whole = renderDirective(directive);
  if (!canRecall || Buffer.byteLength(whole) <= budget * DIRECTIVE_PART) return whole;
  tokens.prepare(() => Number.POSITIVE_INFINITY, budget);
  const part = (budget * DIRECTIVE_PART) / tokens.count(whole);
  if (part >= 1) return whole;
  const entries = [...memory.record.blocks.flat(), ...memory.recent.flatMap((passage) => passage.entries ?? [])];
  const asked = entries.findLast(({ kind }) => kind === "request")?.step ?? 0;
  return cutMiddle(whole, Math.floor((whole.length * part) / 2), () => cutNotice(asked, true));
}
