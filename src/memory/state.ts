import type { Usage } from "../events/events.js";
import { NO_USAGE } from "../events/usage.js";
import { oneLine } from "../text/shorten.js";
import type { Directive } from "./directive.js";
import { emptyMemory, entryPassage, type Memory, type Passage, stepPassage, withPassages } from "./memory.js";
import type { Entry } from "./record/entry.js";
import { isAnswer, type Step, type StepStyle } from "./step.js";

const LONGEST_NOTICE = 1000;

/** All that the loop carries from one step to the next. It is never changed in place, so copies can share it. */
export interface RunState {
  /** How many steps have been taken. */
  readonly step: number;
  readonly directive: Directive;
  /** @internal */
  readonly memory: Memory;
  /** What happened since the last prompt was sent. It joins the memory after the step under way. @internal */
  readonly pending: readonly Passage[];
  /** The answer to the current request, or null while it has none. */
  readonly answer: string | null;
  readonly usage: Usage;
  /** When the last prompt was sent, in milliseconds since 1970. No step may have come of it. */
  readonly sentAt?: number;
  /** What was learned of the model in use. It does not hold for another. @internal */
  readonly learned?: Learned & { model: string };
}

export interface Learned {
  /** How many tokens the provider reports for each one counted here. */
  tokenScale?: number;
  /** A limit on prompts, set when the provider refused one that we took to fit. */
  ceiling?: number;
}

export function firstState(): RunState {
  const directive = { current: "", additions: [] };
  return { step: 0, directive, memory: emptyMemory(), pending: [], answer: null, usage: NO_USAGE };
}

export function withRequest(state: RunState, text: string, date: string): RunState {
  // Until the model has been asked, there is nothing to follow up: the new request replaces the old.
  const unsent = state.step === 0 && state.sentAt === undefined;
  const pending = unsent ? state.pending.filter(({ entries }) => entries?.[0]?.kind === "notice") : state.pending;
  const directive = { current: text, additions: [], date };
  return withPending({ ...state, directive, pending, answer: null }, { kind: "request", text, date });
}

export function withAddition(state: RunState, text: string): RunState {
  const directive = { ...state.directive, additions: [...state.directive.additions, text] };
  return withPending({ ...state, directive }, { kind: "addition", text });
}

export function withNotice(state: RunState, text: string): RunState {
  return withPending(state, { kind: "notice", text: oneLine(text, LONGEST_NOTICE) });
}

export function withPendingRead(state: RunState): RunState {
  return { ...state, memory: withPassages(state.memory, state.pending), pending: [] };
}

export function withStep(state: RunState, step: Step, style: StepStyle): RunState {
  const memory = withPassages(state.memory, [stepPassage(step, style)]);
  const answer = isAnswer(step) ? step.remark : step.byUser ? state.answer : null;
  return { ...state, step: step.number, memory, answer };
}

export function learnedOf(state: RunState, model: string): Learned {
  const { learned } = state;
  return learned && learned.model === model ? learned : {};
}

export function withLearned(state: RunState, model: string, learned: Learned): RunState {
  return { ...state, learned: { ...learnedOf(state, model), ...learned, model } };
}

function withPending(state: RunState, entry: Omit<Entry, "step">): RunState {
  return { ...state, pending: [...state.pending, entryPassage({ ...entry, step: state.step })] };
}
