import { Draft, type Item, reduce, sizeOf } from "./draft.js";
import { isUsers } from "./entry.js";
import type { RunRecord } from "./record.js";
import { repeatedLater } from "./repeated.js";

/** These many answers count with the user's words, since the user may refer to any of them. */
const LATEST_ANSWERS = 5;
/** The characters that stay of a shortened text. */
const SHORT = { answer: 1000, request: 1500 };
/** Shrinking rewrites the cache, so it goes well below the limit, to be rare. What is dearer is cut less far. */
const TARGET = { steps: 0.7, words: 0.9 };
/** Parts of the record's share, and for `newestSteps` of the steps' own. */
const PART = { leastSteps: 0.25, newestSteps: 0.5, lastAnswer: 0.5, pastedBulk: 0.75 };

/** In tokens. */
export interface RecordRoom {
  /** For all but the current request. */
  share: number;
  /** The most of that share for steps: remarks, calls, notices and older answers. */
  steps: number;
  /** For the current request. */
  request: number;
  count(text: string): number;
  canRecall: boolean;
}

/** The record within its room. Old remarks go first, then calls, then old answers, and the user's words last. */
export function shrink(record: RunRecord, room: RecordRoom): RunRecord {
  const { share, count, canRecall } = room;
  const draft = new Draft(record, count, canRecall);
  const current = draft.items.findLast(({ kind }) => kind === "request");
  // Without recall, the rest could never be read. With it, there must be room to read a page.
  if (current && canRecall && current.size > room.request) draft.cutToTokens(current, room.request / 2);

  const past = draft.items.filter((item) => item !== current);
  const latest = past.filter(({ kind }) => kind === "answer").slice(-LATEST_ANSWERS);
  const words = past.filter((item) => isUsers(item) || latest.includes(item));
  const steps = past.filter((item) => !isUsers(item) && !latest.includes(item));
  // A pasted log or diff must not push out everything that was said about it.
  const pasted = words.filter((item) => isUsers(item) && item.size > share * PART.pastedBulk);
  reduce(past, share, pasted, (item) => draft.cutToTokens(item, share / 4));

  shrinkSteps(draft, steps, Math.min(room.steps, Math.max(share - sizeOf(words), share * PART.leastSteps)));
  const inForce = current ? draft.items.slice(draft.items.indexOf(current) + 1).filter(isUsers) : [];
  shrinkWords(draft, words, inForce, share - sizeOf(steps));
  return draft.toRecord();
}

function shrinkSteps(draft: Draft, steps: readonly Item[], limit: number): void {
  if (sizeOf(steps) <= limit) return;
  const newest = newestOf(draft, steps, limit * PART.newestSteps);
  const old = (...kinds: Item["kind"][]) => steps.filter((item) => kinds.includes(item.kind) && !newest.has(item));
  const target = limit * TARGET.steps;
  reduce(steps, target, old("remark"), (item) => draft.cut(item, 0));
  reduce(steps, target, old("calls", "notice"), draft.drop);
  reduce(steps, target, old("remark"), draft.drop);
  reduce(steps, target, old("answer"), (item) => draft.cut(item, SHORT.answer));
  reduce(steps, target, old("answer"), draft.drop);
}

/** The latest remarks and calls that fit `tokens`. Without these the model would redo its work. */
function newestOf(draft: Draft, steps: readonly Item[], tokens: number): Set<Item> {
  const newest = new Set<Item>();
  let left = tokens;
  for (const item of steps.filter(({ kind }) => kind !== "answer").reverse()) {
    if (item.kind === "remark" && item.size > left / 4) draft.cut(item, 0);
    left -= item.size;
    if (left < 0) break;
    newest.add(item);
  }
  return newest;
}

/** `inForce` are the words that the user added to the current request. */
function shrinkWords(draft: Draft, words: readonly Item[], inForce: readonly Item[], limit: number): void {
  if (sizeOf(words) <= limit) return;
  const target = limit * TARGET.words;
  const requests = words.filter(isUsers);
  const answers = words.filter((item) => !isUsers(item));
  const last = answers.splice(-1);
  reduce(words, target, answers, (item) => draft.cut(item, SHORT.answer));
  reduce(words, target, answers, draft.drop);
  if (sizeOf(words) <= limit) return;

  const past = requests.filter((item) => !inForce.includes(item));
  const repeated = repeatedLater(requests);
  const repeatedIn = (items: readonly Item[]): Item[] => items.filter((item) => repeated.has(item));
  reduce(words, target, repeatedIn(past), draft.drop);
  const forLast = Math.max(limit * PART.lastAnswer, limit - sizeOf(requests));
  reduce(words, limit, last, (item) => draft.cutToTokens(item, forLast));
  if (sizeOf(words) <= limit) return;

  const shorten = (item: Item): void => draft.cut(item, SHORT.request);
  reduce(words, target, past, shorten);
  // The first request sets the scene, so it outlasts the other past ones.
  reduce(words, target, past.slice(1), draft.drop);
  if (sizeOf(words) <= limit) return;

  reduce(words, target, repeatedIn(inForce), draft.drop);
  reduce(words, target, inForce, shorten);
  reduce(words, target, [...past.slice(0, 1), ...inForce], draft.drop);
}
