import type { Usage } from "../events/events.js";
import { oneLine } from "../text/shorten.js";
import type { Entry } from "./record/entry.js";
import type { Step } from "./step.js";

/** The state in format 1. It had no record: old steps were ledger lines, and old requests were digests. */
export interface StateV1 {
  step: number;
  directive: { current: string; additions: string[]; earlier: string[]; forgotten?: number; lastAnswer: string };
  memory: { ledger: LineV1[]; recent: PassageV1[] };
  news: PassageV1[];
  answer: string | null;
  usage: Usage;
  begun?: boolean;
  tokenScale?: { model: string; factor: number };
}

export type LineV1 = { step: number; text: string };
export type PassageV1 = { text: string; line?: LineV1; step?: Step };

/** How a line began, by what it stood for. Any other line was a notice, or listed the views that had closed. */
const OPENINGS: [Entry["kind"], RegExp][] = [
  ["answer", /^\d+\. You answered: /],
  ["calls", /^\d+\. /],
  ["request", /^The user then made a new request: ?/],
  ["addition", /^The user then added: ?/],
];
const CLOSED = "Closed to save room";
/** A line and a digest each keep at least this many characters of their message. */
const KEPT_OPENING = 60;

/** What a line stood for, with as much of the text as it kept. */
export function entryOf(line: LineV1 | undefined): Entry | undefined {
  if (!line || line.text.startsWith(CLOSED)) return undefined;
  const [kind, opening] = OPENINGS.find(([, pattern]) => pattern.test(line.text)) ?? ["notice", ""];
  return { kind, step: line.step, text: line.text.replace(opening, kind === "calls" ? "> " : "") };
}

/** The ledger in the form of the passages that followed it. */
export function passagesOf({ memory }: StateV1): PassageV1[] {
  return [...memory.ledger.map((line) => ({ text: "", line })), ...memory.recent];
}

export function entriesIn(passages: readonly PassageV1[], ...kinds: Entry["kind"][]): Entry[] {
  return passages.flatMap(({ line }) => entryOf(line) ?? []).filter(({ kind }) => kinds.includes(kind));
}

export function opensAlike(a: string, b: string): boolean {
  return oneLine(a, KEPT_OPENING) === oneLine(b, KEPT_OPENING);
}
