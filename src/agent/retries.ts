import { AdjustedError, LoadingError, ModelError } from "../models/model.js";
import type { Limits } from "../settings/limits.js";

const LONGEST_BACKOFF_MS = 30_000;
/** A provider that asks for a longer wait than this is out of quota in all but name. */
const LONGEST_RETRY_AFTER_MS = 300_000;
const MOST_ADJUSTMENTS = 12;
const LOADING_POLL_MS = 1000;
/** A wait for a model to load is announced again after this many looks. */
const POLLS_PER_ANNOUNCEMENT = 30;

interface Retry {
  attempt: number;
  delayMs: number;
  announce: boolean;
}

/** Decides, for one request, whether a failure is worth another attempt, and when. */
export class Retries {
  private readonly began = performance.now();
  private failures = 0;
  private adjustments = 0;
  private polls = 0;

  constructor(private readonly limits: Pick<Limits, "maxRetries" | "retryDelayMs" | "firstTokenTimeoutMs">) {}

  /** Throws when it is time to give up. */
  after(failure: ModelError): Retry {
    const { maxRetries, retryDelayMs } = this.limits;
    if (failure instanceof LoadingError) return this.whileLoading(failure);
    if (failure instanceof AdjustedError && ++this.adjustments <= MOST_ADJUSTMENTS) {
      return { attempt: this.failures + 1, delayMs: 0, announce: true };
    }
    const attempt = ++this.failures;
    if (attempt > maxRetries || (failure.retryAfterMs ?? 0) > LONGEST_RETRY_AFTER_MS) throw givenUp(failure, attempt);
    const backoff = Math.min(LONGEST_BACKOFF_MS, retryDelayMs * 2 ** (attempt - 1)) * (1 + Math.random() / 4);
    const delayMs = failure.kind === "too_long" ? 0 : Math.round(failure.retryAfterMs ?? backoff);
    return { attempt, delayMs, announce: true };
  }

  private whileLoading({ message }: LoadingError): Retry {
    const { firstTokenTimeoutMs, retryDelayMs } = this.limits;
    if (performance.now() - this.began > firstTokenTimeoutMs) {
      const seconds = firstTokenTimeoutMs / 1000;
      throw new ModelError(
        "fatal",
        `${message} Gave up after ${seconds} s. If it is only slow, raise timeouts.first_token.`,
      );
    }
    const delayMs = Math.min(LOADING_POLL_MS, retryDelayMs);
    return { attempt: this.failures + 1, delayMs, announce: this.polls++ % POLLS_PER_ANNOUNCEMENT === 0 };
  }
}

function givenUp({ message, retryAfterMs }: ModelError, attempts: number): ModelError {
  const wait = retryAfterMs ? ` The provider asks for a wait of ${Math.ceil(retryAfterMs / 1000)} s.` : "";
  return new ModelError("fatal", `${message}${wait} Gave up after ${attempts} attempt${attempts > 1 ? "s" : ""}.`);
}
