import { setTimeout as sleep } from "node:timers/promises";
import { type Model, ModelError, type ModelEvent } from "../../models/model.js";

const SIGN_OF_LIFE_MS = 1000;
const LONGEST_HOLD_MS = 60_000;

/** Books the next free turn, `holdMs` from now at the soonest and `lengthMs` long. Gives the wait until it starts. */
export type Turnstile = (lengthMs: number, holdMs: number) => Promise<number>;

export function localTurnstile(): Turnstile {
  let free = 0;
  return async (lengthMs, holdMs) => {
    const now = performance.now();
    const start = Math.max(free, now + holdMs);
    free = start + lengthMs;
    return start - now;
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
    async *stream(request, signal): AsyncIterable<ModelEvent> {
      let wait = await turnstile(60_000 / perMinute, 0);
      for (; wait > SIGN_OF_LIFE_MS; wait -= SIGN_OF_LIFE_MS) {
        await sleep(SIGN_OF_LIFE_MS, undefined, { signal });
        // The loop would take a long wait for a silent model.
        yield { type: "text", text: "" };
      }
      if (wait > 0) await sleep(wait, undefined, { signal });
      try {
        yield* model.stream(request, signal);
      } catch (error) {
        const asked = error instanceof ModelError && error.kind === "transient" ? error.retryAfterMs : undefined;
        if (asked) await turnstile(0, Math.min(asked, LONGEST_HOLD_MS));
        throw error;
      }
    },
  };
}
