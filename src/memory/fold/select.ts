import { cutMiddle, oneLine } from "../../text/shorten.js";
import { wording } from "../../text/wording.js";
import { type Shrinkable, TokenAllowance } from "../tokens/allowance.js";
import { IMAGE_TOKENS, type TokenCounter } from "../tokens/counter.js";
import type { View } from "../view.js";
import { renderView, titleOf } from "../view-changes.js";

const EARLIER_STEP_TOKENS = 750;

export interface Candidates {
  /** The latest steps, oldest first. */
  steps: readonly Shrinkable[];
  views: readonly View[];
  /** Views that close even where there is room for them. */
  isIdle(view: View): boolean;
  /** The number of the step about to be taken. */
  step: number;
  /** The share of the room that older text must leave free, so that the next fold is some steps away. */
  headroom: number;
}

export interface Selection {
  steps: string[];
  open: View[];
  /** The open views, rendered, with a heading before the first. */
  openTexts: string[];
  closed: View[];
}

/**
 * Chooses the results and views that fit `room` tokens. Room goes first to the newest step and what it opened, then to
 * the steps before it, then to the other views, most recently used first.
 */
export function select(candidates: Candidates, room: number, tokens: TokenCounter): Selection {
  const { views, step, isIdle, headroom } = candidates;
  const allowance = new TokenAllowance(room, tokens);
  const [newest, ...earlier] = candidates.steps.toReversed();
  const byUse = views.toSorted((a, b) => Number(!b.close) - Number(!a.close) || b.usedAt - a.usedAt);
  const needed = byUse.filter((view) => !view.close || view.usedAt >= step - 1);
  const kept = new Map<View, string>();
  const keepWhole = (view: View, reserve: number): void => {
    const text = renderView(view);
    if (allowance.take(text, reserve, view.image ? IMAGE_TOKENS : 0)) kept.set(view, text);
  };

  const steps = newest ? [allowance.fit(newest, allowance.left * (needed.length > 0 ? 0.5 : 0.85))] : [];
  for (const view of needed) {
    const mayCut = !view.image && (!view.close || view === needed.find(({ close }) => close));
    if (mayCut) kept.set(view, allowance.fit(viewAt(view), allowance.left * (view.close ? 0.85 : 0.4)));
    else keepWhole(view, room / 10);
  }
  for (const render of earlier) steps.unshift(allowance.fit(render, Math.min(EARLIER_STEP_TOKENS, allowance.left / 4)));
  for (const view of byUse) if (!needed.includes(view) && !isIdle(view)) keepWhole(view, room * headroom);

  const open = views.filter((view) => kept.has(view));
  const openTexts = open.map((view, index) => (index === 0 ? `${wording("open")}\n\n` : "") + kept.get(view));
  return { steps, open, openTexts, closed: views.filter((view) => !kept.has(view)) };
}

export function closedNotice(closed: readonly View[]): string {
  return closed.length > 0
    ? `## ${wording("evicted", { titles: oneLine(closed.map(titleOf).join("; "), 600) })}\n\n`
    : "";
}

function viewAt(view: View): Shrinkable {
  return (limit) => renderView(view, "opened", (text) => cutMiddle(text, limit, () => wording("view_cut")));
}
