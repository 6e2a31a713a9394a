import { entriesIn, entryOf, opensAlike, passagesOf, type StateV1 } from "./format-1.js";
import type { JournalRecord } from "./journal-record.js";
import { emptyMemory, entryPassage, type Passage, stepPassage, withPassages } from "./memory.js";
import type { Entry } from "./record/entry.js";
import { type Omitted, withEntries } from "./record/record.js";
import type { RunState } from "./state.js";

const STYLE = { limit: 37_000, canRecall: true };

/** Brings what the journal holds into the record. Without the run's journal, the state gives what it has. */
export function upgradeState(old: StateV1, journal: readonly JournalRecord[]): RunState {
  const { step, directive, answer, usage, begun, tokenScale } = old;
  const records = recordsUpTo(old, journal);
  const whole = describes(records, old);
  const notices = entriesIn(passagesOf(old), "notice").map(entryPassage);
  const passages = inOrder([...(whole ? fromJournal(old, records) : fromState(old)), ...notices]);

  const firstRecent = entriesIn(old.memory.recent, "calls", "answer")[0]?.step ?? step + 1;
  const isOld = ({ entries = [] }: Passage): boolean => entries.every((entry) => entry.step < firstRecent);
  const entries = passages.filter(isOld).flatMap((passage) => passage.entries ?? []);
  const record = withEntries({ blocks: [], omitted: whole ? {} : omittedFrom(old) }, entries);
  const recent = passages.filter((passage) => !isOld(passage));
  const unsent = step === 0 && !begun;
  return {
    ...{ step, answer, usage },
    directive: { current: directive.current, additions: directive.additions },
    // No view counts as shown, so the next prompt opens each afresh.
    memory: unsent ? emptyMemory() : withPassages({ ...emptyMemory(), record }, recent),
    pending: [...(unsent ? passages : []), ...entriesIn(old.news, "notice").map(entryPassage)],
    // The cache cannot hold a prompt in the new layout.
    ...(!unsent && { sentAt: 0 }),
    ...(tokenScale && { learned: { model: tokenScale.model, tokenScale: tokenScale.factor } }),
  };
}

/** Messages may have followed the state with no step in between, so their step alone does not tell. */
function recordsUpTo({ step, directive }: StateV1, journal: readonly JournalRecord[]): JournalRecord[] {
  const records = journal.filter((record) => record.step <= step);
  const latest = directive.additions.at(-1) ?? directive.current;
  const end = records.findLastIndex((record) => record.type === "request" && record.text === latest);
  return records.filter(({ type }, index) => type !== "request" || index <= end);
}

/** Whether the records are this run's. Those of a run that has taken no step add nothing to its state. */
function describes(records: readonly JournalRecord[], { step, directive }: StateV1): boolean {
  const hasLastStep = records.some((record) => record.type === "step" && record.step === step);
  return hasLastStep && records.some((record) => record.type === "request" && record.text === directive.current);
}

/** The journal of format 1 does not tell additions from requests, but the state's lines do. */
function fromJournal(old: StateV1, records: readonly JournalRecord[]): Passage[] {
  const requests = records.filter(({ type }) => type === "request");
  const inForce = requests.slice(requests.length - old.directive.additions.length);
  const lines = entriesIn([...passagesOf(old), ...old.news], "addition");
  return records.flatMap((record): Passage[] => {
    if (record.type === "step") return [stepPassage(record.whole, STYLE)];
    if (record.type !== "request") return [];
    const { step, text } = record;
    const added = inForce.includes(record) || lines.some((line) => line.step === step && opensAlike(line.text, text));
    return [entryPassage({ kind: added ? "addition" : "request", step, text })];
  });
}

function fromState(old: StateV1): Passage[] {
  const answers = wholeAnswers(old);
  const steps = passagesOf(old).flatMap(({ text, line, step }): Passage[] => {
    const entry = entryOf(line);
    if (entry && answers.has(entry.step) && entry.kind === "answer") return [];
    if (step && !answers.has(step.number)) return [stepPassage(step, STYLE)];
    if (entry?.kind === "calls" && text) return [{ text, entries: [entry] }];
    return entry?.kind === "calls" || entry?.kind === "answer" ? [entryPassage(entry)] : [];
  });
  const said = [...answers].map(([step, text]): Entry => ({ kind: "answer", step, text }));
  return [...steps, ...[...said, ...messagesOf(old)].map(entryPassage)];
}

/** By step, the answers that the state holds whole: to the request in force, and to the last one before it. */
function wholeAnswers(old: StateV1): Map<number, string> {
  const { directive, answer } = old;
  const lines = entriesIn(passagesOf(old), "answer");
  const asked = messagesOf(old).findLast(({ kind }) => kind === "request")?.step ?? 0;
  const answers = new Map<number, string>();
  if (directive.lastAnswer)
    answers.set(lines.findLast(({ step }) => step <= asked)?.step ?? asked, directive.lastAnswer);
  if (answer !== null) answers.set(lines.findLast(({ step }) => step > asked)?.step ?? old.step, answer);
  return answers;
}

/** The user's messages, each at the step of its line. One that has no line follows the message before it. */
function messagesOf(old: StateV1): Entry[] {
  const { earlier, current, additions } = old.directive;
  const lines = entriesIn([...passagesOf(old), ...old.news], "request", "addition");
  const texts = [...earlier, current, ...additions];
  // From the end, since it is the oldest lines that are gone, and a message may be sent more than once.
  const own = texts.toReversed().map((text) => {
    const index = lines.findLastIndex((line) => opensAlike(line.text, text));
    return index < 0 ? undefined : lines.splice(index)[0];
  });
  let step = 0;
  return texts.flatMap((text, index): Entry[] => {
    const line = own.at(-1 - index);
    step = line?.step ?? step;
    const added = index < earlier.length ? line?.kind === "addition" : index > earlier.length;
    return text ? [{ kind: added ? "addition" : "request", step, text }] : [];
  });
}

function omittedFrom(old: StateV1): Omitted {
  const { forgotten } = old.directive;
  const firstListed = entriesIn(passagesOf(old), "calls", "answer")[0]?.step ?? old.step + 1;
  return { ...(firstListed > 1 && { calls: firstListed - 1 }), ...(forgotten ? { requests: forgotten } : {}) };
}

function inOrder(passages: Passage[]): Passage[] {
  const stepOf = ({ entries }: Passage): number => entries?.[0]?.step ?? 0;
  return passages.sort((a, b) => stepOf(a) - stepOf(b));
}
