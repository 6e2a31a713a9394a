import type { CallQueue } from "../calls/call-queue.js";
import type { CallResult } from "../calls/dispatch.js";
import { UsageError } from "../errors.js";
import type { Listener } from "../events/emitter.js";
import { withPendingRead, withStep } from "../memory/state.js";
import { isAnswer, type Step } from "../memory/step.js";
import type { Store } from "../memory/store.js";
import { correction } from "../text/corrections.js";
import type { Registry } from "../toolkit/registry.js";
import type { Budget } from "./budget.js";
import { Corrector } from "./corrections.js";
import { EarlyAnswer } from "./early-answer.js";
import type { Prompter } from "./prompter.js";
import type { Requester } from "./request.js";
import type { Reviews } from "./review.js";
import { StuckDetector } from "./stuck.js";

export interface StepResult {
  step: number;
  /** The reply's prose. */
  text: string;
  calls: CallResult[];
  /** Present when the reply was the answer. */
  answer?: string;
  /** The model was told that it repeats itself, and went on doing so. */
  stuck: boolean;
  /** Why the run must not go on, if `stop` was called. */
  stopped?: string;
}

interface LoopParts {
  store: Store;
  budget: Pick<Budget, "room">;
  tools: Pick<Registry, "get" | "knows" | "names" | "offers">;
  prompter: Pick<Prompter, "next">;
  requester: Requester;
  reviews: Reviews;
  newQueue(signal: AbortSignal, byUser: boolean): CallQueue;
  emit: Listener;
}

/** Takes an agent's steps. */
export class Loop {
  /** Ends the run after the step under way, unless that step answers. */
  stopReason: string | undefined;
  private readonly detector = new StuckDetector();
  private readonly corrector: Corrector;
  private readonly earlyAnswer: EarlyAnswer;

  constructor(private readonly parts: LoopParts) {
    this.corrector = new Corrector(parts.tools, parts.emit);
    this.earlyAnswer = new EarlyAnswer(parts.tools);
  }

  /** The model starts afresh: what it repeated or had sent back until now is not held against it. */
  reset(): void {
    this.detector.reset();
    this.earlyAnswer.reset();
    this.parts.reviews.reset();
  }

  /** state → prompt → model stream → scanner → permission → tool → state */
  async step(signal: AbortSignal): Promise<StepResult> {
    const { store, prompter, requester, reviews, newQueue, emit } = this.parts;
    if (!store.state.directive.current.trim()) throw new UsageError("There is nothing to do. Set primeDirective.");
    signal.throwIfAborted();
    this.stopReason = undefined;
    const prompt = await prompter.next(signal);
    const number = store.state.step + 1;
    emit({ type: "step_start", step: number, tokens: prompt.tokens, budget: prompt.budget });

    const queue = newQueue(signal, false);
    const reply = await requester.replyTo(prompt, queue, signal);
    const calls = await queue.settle();

    const corrections = this.corrector.correct(reply, signal);
    const progress = this.detector.observe(calls, corrections);
    if (progress !== "moving") corrections.push(correction("repeating"));
    const remark = this.earlyAnswer.complete(reply.text, calls);
    const step = await reviews.apply({ number, remark, calls, corrections }, signal);
    this.remember(step);
    emit({ type: "step_end", step: number });
    signal.throwIfAborted();

    // What the user said while the model was answering has yet to be answered.
    const answered = isAnswer(step) && store.state.pending.length === 0;
    const result = { step: number, text: reply.text, calls, stuck: progress === "stuck" };
    if (answered) return { ...result, answer: step.remark };
    return this.stopReason === undefined ? result : { ...result, stopped: this.stopReason };
  }

  /** Puts the request's answer before the reviewers again. Only if they send it back is that a step. */
  async reviewAgain(signal: AbortSignal): Promise<Pick<StepResult, "answer" | "stopped">> {
    const { store, reviews } = this.parts;
    const { answer, step: last } = store.state;
    if (answer === null) return {};
    this.stopReason = undefined;
    const step = await reviews.apply({ number: last + 1, remark: answer, calls: [], corrections: [] }, signal, true);
    signal.throwIfAborted();
    if (isAnswer(step)) return { answer: step.remark };
    this.remember(step);
    return { stopped: this.stopReason };
  }

  /** A step that is one call of the user's own. */
  async userStep(name: string, json: Record<string, unknown>, signal: AbortSignal): Promise<CallResult> {
    const { store, newQueue } = this.parts;
    store.update(withPendingRead(store.state));
    const queue = newQueue(signal, true);
    await queue.start({ name, json });
    const calls = await queue.settle();
    this.remember({ number: store.state.step + 1, remark: "", calls, corrections: [], byUser: true });
    return calls[0] as CallResult;
  }

  /** Makes a step part of the run, without what is only for the screen, and saves the run. */
  private remember(step: Step): void {
    const { store, budget, tools } = this.parts;
    const calls = step.calls.map(({ tool, args, status, text, shownInView }) => ({
      ...{ tool, args, status, text },
      ...(shownInView && { shownInView }),
    }));
    const whole = { ...step, calls };
    const state = withStep(store.state, whole, { limit: budget.room, canRecall: tools.offers("recall") });
    store.commit(state, { type: "step", step: step.number, whole });
  }
}
