import { setTimeout as sleep } from "node:timers/promises";
import type { Listener } from "../events/emitter.js";
import type { Usage } from "../events/events.js";
import { addUsage, priced } from "../events/usage.js";
import type { Prompt } from "../memory/prompt/layout.js";
import { tokensInBytes } from "../memory/tokens/counter.js";
import { AdjustedError, LoadingError, ModelError } from "../models/model.js";
import { oneLine } from "../text/shorten.js";
import type { Prompter } from "./prompter.js";
import type { Calls, Reply } from "./reply.js";
import { ReplyReader } from "./reply-reader.js";
import { Retries } from "./retries.js";
import type { Setup } from "./setup.js";

interface RequesterParts {
  setup(): Pick<Setup, "model" | "options">;
  prompter: Pick<Prompter, "again" | "requestFor" | "shrink" | "undoShrinking" | "correct">;
  emit: Listener;
  /** The run's usage so far. */
  spent(): Usage;
}

/** Gets replies. This is the only layer that retries, and it never does once a call has started. */
export class Requester {
  constructor(private readonly parts: RequesterParts) {}

  async replyTo(prompt: Prompt, calls: Calls, signal: AbortSignal): Promise<Reply> {
    try {
      return await this.withRetries(prompt, calls, signal);
    } catch (error) {
      this.parts.prompter.undoShrinking();
      throw error;
    }
  }

  private async withRetries(first: Prompt, calls: Calls, signal: AbortSignal): Promise<Reply> {
    const { prompter, setup, emit } = this.parts;
    const retries = new Retries(setup().options);
    let prompt = first;
    for (;;) {
      const { model, options } = setup();
      const parts = { model, limits: options, calls, emit, onPartialCall: options.onPartialCall };
      const reply = await new ReplyReader(parts, signal).read(prompter.requestFor(prompt));
      this.bill(prompt, reply);
      const failure = failureOf(reply);
      // The calls have run, so the request stands, but the user should know what went wrong with it.
      if (!failure && reply.error instanceof ModelError && reply.error.kind === "too_long") {
        emit({ type: "notice", level: "warning", text: reply.error.message });
      }
      if (!failure) return reply;
      if (!(failure instanceof ModelError) || failure.kind === "fatal") throw failure;

      const { attempt, delayMs, announce } = retries.after(failure);
      if (failure.kind === "too_long") prompt = await prompter.shrink(prompt, failure, signal);
      if (announce) emit({ type: "retry", attempt, delayMs, reason: failure.message });
      await sleep(delayMs, undefined, { signal }).catch(() => signal.throwIfAborted());
      // The model's limits, or the form of its tools, may be others by now.
      if (failure instanceof AdjustedError || failure instanceof LoadingError) prompt = await prompter.again(signal);
    }
  }

  /** Counts a request's tokens. What the provider did not get to report is estimated. */
  private bill(prompt: Prompt, { usage, size, end }: Reply): void {
    const { prompter, setup, emit, spent } = this.parts;
    if (!usage && size === 0) return;
    // Some gateways report zeros, either for good or until the end of the reply.
    const reported = usage ? usage.input + usage.cacheRead + usage.cacheWrite : 0;
    const figures = { input: 0, output: 0, cacheRead: 0, cacheWrite: 0, ...usage };
    const input = reported > 0 ? figures.input : prompt.tokens;
    const final = figures.output > 0 && end !== "dropped" && end !== "interrupted";
    const output = final ? figures.output : Math.max(figures.output, tokensInBytes(size));
    if (reported > 0) prompter.correct(prompt, reported);
    const cost = priced({ ...figures, input, output }, setup().model.info?.prices);
    emit({ type: "usage", usage: cost, total: addUsage(spent(), cost) });
  }
}

/** Why the request must be made again, if it must. A reply cut off in a call is corrected instead. */
function failureOf({ end, calls, problem, text, error, meantCall, unfinished, detail }: Reply): unknown {
  if (end === "interrupted" || calls > 0) return undefined;
  if (end === "refusal") {
    const why = detail ? ` (${oneLine(detail, 300)})` : "";
    return new ModelError("fatal", `The model declined to answer${why}. Reword the request.`);
  }
  if (problem || unfinished || end === "length") return undefined;
  if (end === "dropped") return error ?? new ModelError("transient", "The reply ended early.");
  return text || meantCall ? undefined : new ModelError("transient", "The model sent an empty reply.");
}
