import { setTimeout as sleep } from "node:timers/promises";
import { type Model, ModelError, type ModelEvent } from "../models/model.js";

const SIGN_OF_LIFE_MS = 1000;
const LONGEST_HOLD_MS = 60_000;

export interface Turnstile {
  /** Books the next free turn after any hold, `lengthMs` long. Gives the wait until it starts. */
  book(lengthMs: number): Promise<number>;
  /** Holds everyone for at least `ms`. Gives what is left of the hold, so 0 only asks. */
  hold(ms: number): Promise<number>;
}

export function localTurnstile(): Turnstile {
  let free = 0;
  let held = 0;
  return {
    async book(lengthMs) {
      const now = performance.now();
      const start = Math.max(free, held, now);
      free = start + lengthMs;
      return Math.ceil(start - now);
    },
    async hold(ms) {
      const now = performance.now();
      held = Math.max(held, now + ms);
      return Math.floor(held - now);
    },
  };
}

/**
 * Spaces requests evenly, retries and sub-agents' included, among all who share the turnstile. When the provider tells
 * one of them to wait, all wait.
 */
export function paced(model: Model, turnstile: Turnstile, perMinute = Number.POSITIVE_INFINITY): Model {
  return {
    id: model.id,
    info: model.info,
    prepare: model.prepare?.bind(model),
    async *stream(request, signal): AsyncIterable<ModelEvent> {
      let wait: number;
      // A turn that was booked before a hold began may fall inside it, and is then given up for a later one.
      do {
        wait = await turnstile.book(60_000 / perMinute);
        yield* waiting(wait, signal);
      } while (wait > 0 && (await turnstile.hold(0)) > 0);
      try {
        yield* model.stream(request, signal);
      } catch (error) {
        const asked = error instanceof ModelError && error.kind === "transient" ? error.retryAfterMs : undefined;
        if (asked) await turnstile.hold(Math.min(asked, LONGEST_HOLD_MS));
        throw error;
      }
    },
  };
}

/** The loop would take a long wait without events for a silent model. */
async function* waiting(ms: number, signal: AbortSignal): AsyncIterable<ModelEvent> {
  for (let left = ms; left > 0; left -= SIGN_OF_LIFE_MS) {
    await sleep(Math.min(left, SIGN_OF_LIFE_MS), undefined, { signal });
    if (left > SIGN_OF_LIFE_MS) yield { type: "text", text: "" };
  }
}
