import type { Usage } from "../events/events.js";
import { NO_USAGE } from "../events/usage.js";
import { oneLine } from "../text/shorten.js";
import { type Directive, firstDirective, nextDirective } from "./directive.js";
import { emptyMemory, eventPassage, type Memory, type Passage, stepPassage, withPassages } from "./memory.js";
import { isAnswer, type Step } from "./step.js";
import { wording } from "./wording.js";

const LONGEST_NEWS = 200;
const LONGEST_NOTICE = 1000;

/** All that the loop carries from one step to the next. It is never changed in place, so copies can share it. */
export interface RunState {
  /** How many steps have been taken. */
  readonly step: number;
  readonly directive: Directive;
  readonly memory: Memory;
  /** What happened since the last prompt was sent. It joins the memory after the step that is under way. */
  readonly news: readonly Passage[];
  /** The answer to the current request, or null while it has none. */
  readonly answer: string | null;
  readonly usage: Usage;
  /** A prompt has been sent, though no step may have come of it. */
  readonly begun?: boolean;
  /** How many tokens this model's provider reports for each one counted here. */
  readonly tokenScale?: { model: string; factor: number };
}

export function firstState(): RunState {
  return { step: 0, directive: firstDirective(""), memory: emptyMemory(), news: [], answer: null, usage: NO_USAGE };
}

export function withRequest(state: RunState, text: string): RunState {
  // Until the model has been asked, there is nothing to follow up.
  if (state.step === 0 && !state.begun) return { ...state, directive: firstDirective(text) };
  const directive = nextDirective(state.directive, text, state.answer ?? undefined);
  return withNotice(
    { ...state, directive, answer: null },
    wording("new_request", { text: oneLine(text, LONGEST_NEWS) }),
  );
}

export function withAddition(state: RunState, text: string): RunState {
  const directive = { ...state.directive, additions: [...state.directive.additions, text] };
  return withNotice({ ...state, directive }, wording("new_addition", { text: oneLine(text, LONGEST_NEWS) }));
}

export function withNotice(state: RunState, text: string): RunState {
  return { ...state, news: [...state.news, eventPassage(state.step, oneLine(text, LONGEST_NOTICE))] };
}

export function withNewsRead(state: RunState): RunState {
  return { ...state, memory: withPassages(state.memory, state.news), news: [] };
}

/** `limit` is the most characters to show of any one result. */
export function withStep(state: RunState, step: Step, limit: number, canRecall: boolean): RunState {
  const memory = withPassages(state.memory, [stepPassage(step, limit, canRecall)]);
  const answer = isAnswer(step) ? step.remark : step.byUser ? state.answer : null;
  return { ...state, step: step.number, memory, answer };
}
