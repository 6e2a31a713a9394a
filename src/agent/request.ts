import { setTimeout as sleep } from "node:timers/promises";
import type { Listener } from "../events/emitter.js";
import type { Usage } from "../events/events.js";
import { addUsage, priced } from "../events/usage.js";
import type { Prompt } from "../memory/compose.js";
import { tokensInBytes } from "../memory/tokens.js";
import { ModelError } from "../models/model.js";
import type { Prompter } from "./prompter.js";
import { type Calls, type Reply, ReplyReader } from "./reply.js";
import type { Setup } from "./setup.js";

const LONGEST_BACKOFF_MS = 30_000;
/** A provider that asks for a longer wait than this is out of quota in all but name. */
const LONGEST_RETRY_AFTER_MS = 300_000;

interface RequesterParts {
  setup(): Pick<Setup, "model" | "options">;
  prompter: Pick<Prompter, "requestFor" | "shrink" | "correct">;
  emit: Listener;
  /** The run's usage so far. */
  spent(): Usage;
}

/** Gets replies. This is the only layer that retries, and it never does once a call has started. */
export class Requester {
  constructor(private readonly parts: RequesterParts) {}

  async replyTo(first: Prompt, calls: Calls, signal: AbortSignal): Promise<Reply> {
    const { prompter, setup, emit } = this.parts;
    const { maxRetries, retryDelayMs } = setup().options;
    let prompt = first;
    for (let attempt = 1; ; attempt++) {
      const { model, options } = setup();
      const parts = { model, timeouts: options, calls, emit, onPartialCall: options.onPartialCall };
      const reply = await new ReplyReader(parts, signal).read(prompter.requestFor(prompt));
      this.bill(prompt, reply);
      const failure = failureOf(reply);
      if (!failure) return reply;
      if (!(failure instanceof ModelError) || failure.kind === "fatal") throw failure;
      if (attempt > maxRetries || (failure.retryAfterMs ?? 0) > LONGEST_RETRY_AFTER_MS) throw givenUp(failure, attempt);

      if (failure.kind === "too_long") prompt = await prompter.shrink(prompt, failure, signal);
      const backoff = Math.min(LONGEST_BACKOFF_MS, retryDelayMs * 2 ** (attempt - 1)) * (1 + Math.random() / 4);
      const delayMs = failure.kind === "too_long" ? 0 : Math.round(failure.retryAfterMs ?? backoff);
      emit({ type: "retry", attempt, delayMs, reason: failure.message });
      await sleep(delayMs, undefined, { signal }).catch(() => signal.throwIfAborted());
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
function failureOf({ end, calls, problem, text, error, meantCall }: Reply): unknown {
  if (end === "interrupted" || calls > 0) return undefined;
  if (end === "refusal") return new ModelError("fatal", "The model declined to answer. Reword the request.");
  if (problem || end === "length") return undefined;
  if (end === "dropped") return error ?? new ModelError("transient", "The reply ended early.");
  return text || meantCall ? undefined : new ModelError("transient", "The model sent an empty reply.");
}

function givenUp({ message, retryAfterMs }: ModelError, attempts: number): ModelError {
  const wait = retryAfterMs ? ` The provider asks for a wait of ${Math.ceil(retryAfterMs / 1000)} s.` : "";
  return new ModelError("fatal", `${message}${wait} Gave up after ${attempts} attempt${attempts > 1 ? "s" : ""}.`);
}
