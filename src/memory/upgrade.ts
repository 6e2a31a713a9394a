import type { Usage } from "../events/events.js";
import type { JournalRecord } from "./journal-record.js";
import { emptyMemory, entryPassage, type Passage, stepPassage, withPassages } from "./memory.js";
import type { Entry } from "./record/entry.js";
import { withEntries } from "./record/record.js";
import type { RunState } from "./state.js";
import type { Step } from "./step.js";

/** The state in format 1. It had no record: old steps were ledger lines, and old requests were digests. */
export interface StateV1 {
  step: number;
  directive: { current: string; additions: string[]; earlier: string[]; lastAnswer: string };
  memory: { ledger: LineV1[]; recent: PassageV1[] };
  news: PassageV1[];
  answer: string | null;
  usage: Usage;
  begun?: boolean;
  tokenScale?: { model: string; factor: number };
}

type LineV1 = { step: number; text: string };
type PassageV1 = { text: string; line?: LineV1; step?: Step };

const STYLE = { limit: 37_000, canRecall: true };
/** The lines by which format 1 stood for steps, for the user's messages and for closed views. */
const STEP_LINE = /^\d+\. /;
const OTHER_LINE = /^(The user then (made a new request|added):|Closed to save room)/;

/** Brings what the journal holds into the record. Without the run's journal, the state gives what it has. */
export function upgradeState(old: StateV1, journal: readonly JournalRecord[]): RunState {
  const { step, directive, answer, usage, begun, tokenScale } = old;
  const records = journal.filter((record) => record.step <= step);
  const passages = describes(records, old) ? fromJournal(old, records) : fromState(old);
  const firstRecent = old.memory.recent.find(({ line }) => line && STEP_LINE.test(line.text))?.line?.step ?? step + 1;
  const isOld = ({ entries = [] }: Passage): boolean => entries.every((entry) => entry.step < firstRecent);
  const empty = emptyMemory();
  const entries = passages.filter(isOld).flatMap((passage) => passage.entries ?? []);
  const unsent = step === 0 && !begun;
  // No view counts as shown, so the next prompt opens each afresh.
  const memory = withPassages(
    { ...empty, record: withEntries(empty.record, entries) },
    passages.filter((passage) => !isOld(passage)),
  );
  return {
    ...{ step, answer, usage },
    directive: { current: directive.current, additions: directive.additions },
    memory: unsent ? empty : memory,
    pending: [...(unsent ? passages : []), ...noticesIn(old.news.flatMap(({ line }) => line ?? [])).map(entryPassage)],
    // The cache cannot hold a prompt in the new layout.
    ...(!unsent && { sentAt: 0 }),
    ...(tokenScale && { learned: { model: tokenScale.model, tokenScale: tokenScale.factor } }),
  };
}

function describes(records: readonly JournalRecord[], { step, directive }: StateV1): boolean {
  const hasSteps = step === 0 || records.some((record) => record.type === "step" && record.step === step);
  return hasSteps && records.some((record) => record.type === "request" && record.text === directive.current);
}

function fromJournal({ directive, memory }: StateV1, records: readonly JournalRecord[]): Passage[] {
  const requests = records.filter(({ type }) => type === "request");
  const additions = requests.slice(requests.length - directive.additions.length);
  const passages = records.flatMap((record): Passage[] => {
    if (record.type === "step") return [stepPassage(record.whole, STYLE)];
    if (record.type !== "request") return [];
    const kind = additions.includes(record) ? "addition" : "request";
    return [entryPassage({ kind, step: record.step, text: record.text })];
  });
  const notices = noticesIn([...memory.ledger, ...memory.recent.flatMap(({ line }) => line ?? [])]);
  return inOrder([...passages, ...notices.map(entryPassage)]);
}

function fromState({ step, directive, memory, answer }: StateV1): Passage[] {
  const lines = [...memory.ledger, ...memory.recent.flatMap(({ line }) => line ?? [])];
  const callsOf = (line: LineV1): Entry => ({
    kind: "calls",
    step: line.step,
    text: line.text.replace(STEP_LINE, "> "),
  });
  const ledger = memory.ledger.filter(({ text }) => STEP_LINE.test(text)).map((line) => entryPassage(callsOf(line)));
  const recent = memory.recent.flatMap(({ text, line, step: whole }): Passage[] => {
    if (whole) return [stepPassage(whole, STYLE)];
    return line && STEP_LINE.test(line.text) ? [{ text, entries: [callsOf(line)] }] : [];
  });
  const asked = lines.findLast(({ text }) => text.startsWith("The user then made"))?.step ?? 0;
  const hasAnswer = (text: string) => recent.some(({ entries }) => entries?.[0]?.text === text);
  const words: Entry[] = [
    ...directive.earlier.map((text): Entry => ({ kind: "request", step: 0, text })),
    { kind: "answer", step: asked, text: hasAnswer(directive.lastAnswer) ? "" : directive.lastAnswer },
    { kind: "request", step: asked, text: directive.current },
    ...directive.additions.map((text): Entry => ({ kind: "addition", step: asked, text })),
    { kind: "answer", step, text: answer === null || hasAnswer(answer) ? "" : answer },
  ];
  return inOrder([
    ...ledger,
    ...recent,
    ...[...words.filter(({ text }) => text), ...noticesIn(lines)].map(entryPassage),
  ]);
}

function noticesIn(lines: readonly LineV1[]): Entry[] {
  const notices = lines.filter(({ text }) => !STEP_LINE.test(text) && !OTHER_LINE.test(text));
  return notices.map(({ step, text }) => ({ kind: "notice", step, text }));
}

function inOrder(passages: Passage[]): Passage[] {
  const stepOf = ({ entries }: Passage): number => entries?.[0]?.step ?? 0;
  return passages.sort((a, b) => stepOf(a) - stepOf(b));
}
