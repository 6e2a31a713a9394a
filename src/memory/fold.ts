import { cutMiddle, oneLine } from "../text/shorten.js";
import { type FoldContext, isIdle, LEDGER_TOKENS } from "./fold-timing.js";
import { KEPT_STEPS, type Memory, type Passage } from "./memory.js";
import { Purse, SHORTEST_CUT, type Shrinkable } from "./purse.js";
import { renderStep } from "./step.js";
import { IMAGE_TOKENS } from "./tokens.js";
import type { View } from "./view.js";
import { asShown, renderView, titleOf } from "./view-changes.js";
import { wording } from "./wording.js";

const KEPT_STEP_TOKENS = 1500;
/** The share of the room that a fold leaves free, so that the next fold is some steps away. */
const HEADROOM = 0.25;

/**
 * Rebuilds memory within `room` tokens. Room goes first to the newest step and what it opened, then to the steps
 * before it, then to the other views, most recently used first. Older steps become ledger lines.
 */
export function fold(memory: Memory, context: FoldContext, room: number): { memory: Memory; closed: View[] } {
  const { views, step, tokens } = context;
  const ledgerRoom = Math.min(LEDGER_TOKENS, room / 8);
  const purse = new Purse(room - ledgerRoom, tokens);
  const events = memory.recent.filter((passage) => passage.line);
  const [newest, ...earlier] = events
    .filter((passage) => passage.step)
    .slice(-KEPT_STEPS)
    .reverse();
  const byUse = views.toSorted((a, b) => Number(!b.close) - Number(!a.close) || b.usedAt - a.usedAt);
  const needed = byUse.filter((view) => !view.close || view.usedAt >= step - 1);
  const kept = new Map<Passage | View, string>();
  const keepWhole = (view: View, reserve: number): void => {
    if (purse.take(renderView(view), reserve, view.image ? IMAGE_TOKENS : 0)) kept.set(view, renderView(view));
  };

  if (newest) kept.set(newest, purse.spend(stepAt(newest, context), purse.left * (needed.length > 0 ? 0.5 : 0.85)));
  for (const view of needed) {
    const mayCut = !view.image && (!view.close || view === needed.find(({ close }) => close));
    if (mayCut) kept.set(view, purse.spend(viewAt(view), purse.left * (view.close ? 0.85 : 0.4)));
    else keepWhole(view, room / 10);
  }
  for (const passage of earlier) {
    kept.set(passage, purse.spend(stepAt(passage, context), Math.min(KEPT_STEP_TOKENS, purse.left / 4)));
  }
  for (const view of byUse) {
    if (!needed.includes(view) && !isIdle(view, memory, context)) keepWhole(view, room * HEADROOM);
  }

  const open = views.filter((view) => kept.has(view));
  const closed = views.filter((view) => !kept.has(view));
  const firstKept = newest ? events.findIndex((passage) => kept.has(passage)) : 0;
  const notices = events.slice(firstKept).filter((passage) => !passage.step);
  const heard = [...newestOf(notices, new Purse(room / 2, tokens)), notices.at(-1)];
  const stays = (passage: Passage): boolean => kept.has(passage) || heard.includes(passage);
  const lines = [...memory.ledger, ...events.filter((passage) => !stays(passage)).flatMap(({ line }) => line ?? [])];
  const ledger = newestOf(lines, new Purse(ledgerRoom, tokens));
  const recent = events.filter(stays).map((passage) => ({ ...passage, text: kept.get(passage) ?? passage.text }));
  return {
    closed,
    memory: {
      shelf: open.map((view) => kept.get(view)).join(""),
      ledger,
      unlisted: lines[lines.length - ledger.length - 1]?.step ?? memory.unlisted,
      recent: [...recent, ...evictionNotice(closed, step)],
      shown: asShown(open, memory.shown),
      rent: 0,
    },
  };
}

function newestOf<Line extends { text: string }>(lines: Line[], purse: Purse): Line[] {
  return lines.slice(lines.findLastIndex(({ text }) => !purse.take(`${text}\n`, 0)) + 1);
}

function evictionNotice(closed: View[], step: number): Passage[] {
  if (closed.length === 0) return [];
  const text = wording("evicted", { titles: oneLine(closed.map(titleOf).join("; "), 600) });
  return [{ text: `## ${text}\n\n`, line: { step: step - 1, text: oneLine(text, 200) } }];
}

function stepAt({ step, line, text }: Passage, { canRecall }: FoldContext): Shrinkable {
  return (limit) =>
    step && limit >= SHORTEST_CUT
      ? renderStep(step, { limit: Math.min(limit, text.length + 2000), folded: true, canRecall })
      : `${line?.text}\n\n`;
}

function viewAt(view: View): Shrinkable {
  return (limit) => renderView({ ...view, text: cutMiddle(view.text, limit, () => wording("view_cut")) });
}
