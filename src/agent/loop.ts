import { CallQueue } from "../calls/call-queue.js";
import type { CallResult } from "../calls/dispatch.js";
import { UsageError } from "../errors.js";
import { withNewsRead } from "../memory/state.js";
import { isAnswer } from "../memory/step.js";
import { foreignCallIn } from "../protocol/foreign-call.js";
import { correction } from "../text/corrections.js";
import { correctionsFor } from "./corrections.js";
import type { Reply } from "./reply.js";
import { requestReply } from "./request.js";
import type { Runtime } from "./runtime.js";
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
}

/** Takes an agent's steps. */
export class Loop {
  readonly detector = new StuckDetector();
  private toldOfQuoting = false;

  constructor(private readonly runtime: Runtime) {}

  /** state → prompt → model stream → scanner → permission → tool → state */
  async step(signal: AbortSignal): Promise<StepResult> {
    const { runtime } = this;
    if (!runtime.state.directive.current.trim()) throw new UsageError("There is nothing to do. Set primeDirective.");
    signal.throwIfAborted();
    const prompt = await runtime.prompter.next(signal);
    const number = runtime.state.step + 1;
    runtime.emit({ type: "step_start", step: number, tokens: prompt.tokens, budget: prompt.budget });

    const queue = new CallQueue(runtime, signal);
    const reply = await requestReply(runtime, prompt, (call) => queue.start(call), signal);
    const calls = await queue.settle();

    const corrections = this.correct(reply, signal);
    const progress = this.detector.observe(calls, corrections);
    if (progress !== "moving") corrections.push(correction("repeating"));
    const step = { number, remark: reply.text, calls, corrections };
    runtime.remember(step);
    runtime.emit({ type: "step_end", step: number });
    signal.throwIfAborted();

    // What the user said while the model was answering has yet to be answered.
    const answered = isAnswer(step) && runtime.state.news.length === 0;
    return {
      step: number,
      text: reply.text,
      calls,
      stuck: progress === "stuck",
      ...(answered && { answer: reply.text }),
    };
  }

  /** A step that is one call of the user's own. */
  async userStep(name: string, json: Record<string, unknown>, signal: AbortSignal): Promise<CallResult> {
    const { runtime } = this;
    runtime.state = withNewsRead(runtime.state);
    const queue = new CallQueue(runtime, signal, true);
    await queue.start({ name, json });
    const calls = await queue.settle();
    runtime.remember({ number: runtime.state.step + 1, remark: "", calls, corrections: [], byUser: true });
    return calls[0] as CallResult;
  }

  private correct(reply: Reply, signal: AbortSignal): string[] {
    const { runtime } = this;
    const corrections = correctionsFor(signal.aborted ? { ...reply, end: "interrupted" } : reply, () =>
      runtime.tools.names(),
    );
    const doubted = reply.calls === 0 && corrections.length === 0 && !this.toldOfQuoting;
    const isTool = (name: string): boolean => runtime.tools.knows(name);
    const quoted = doubted ? (reply.meantCall ?? foreignCallIn(reply.text, isTool)) : undefined;
    if (quoted) corrections.push(correction("quoted", { tool: quoted }));
    this.toldOfQuoting = quoted !== undefined;
    for (const text of signal.aborted ? [] : corrections) {
      runtime.emit({ type: "notice", level: "info", text: `Told the model: ${text}` });
    }
    return corrections;
  }
}
