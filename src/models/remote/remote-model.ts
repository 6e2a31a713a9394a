import { knownEfforts } from "../catalog/catalog.js";
import { type EffortLevel, nearestEffort } from "../catalog/effort.js";
import { familyOf } from "../catalog/families.js";
import type { Endpoint } from "../endpoints/endpoint.js";
import { readFailure } from "../http/failure.js";
import { AdjustedError, type Model, type ModelEvent, type ModelInfo, type ModelRequest } from "../model.js";
import { chatEvents } from "../wires/chat/events.js";
import { chatRequest } from "../wires/chat/request.js";
import { messagesEvents } from "../wires/messages/events.js";
import { messagesRequest } from "../wires/messages/request.js";
import { responsesEvents } from "../wires/responses/events.js";
import { responsesRequest } from "../wires/responses/request.js";
import { sendable } from "../wires/sendable.js";
import type { Send, Wire, WireName } from "../wires/wire.js";
import { Adjustments } from "./adjustments.js";
import { withoutEndlessRepeats } from "./repeats.js";

export interface RequestDefaults {
  /** For a request that names none. It may be a level that only some models have. */
  effort?: EffortLevel;
  /** Names the run to the provider's cache. Default: a new one. */
  cacheKey?: string;
}

/** How long a response may stay silent after its finish before it is hung up on. Some servers never end it. */
const LINGER_MS = 3000;

const WIRES: Record<WireName, Wire> = {
  messages: { request: messagesRequest, events: messagesEvents },
  chat: { request: chatRequest, events: chatEvents },
  responses: { request: responsesRequest, events: responsesEvents },
};

/**
 * A model behind any wire format. It throws a `ModelError`, or the signal's reason once that is aborted. What it
 * learns of its limits goes into `info`.
 */
export function remoteModel(endpoint: Endpoint, send: Send, info: ModelInfo, defaults: RequestDefaults = {}): Model {
  const adjustments = new Adjustments(endpoint, info);
  const efforts = knownEfforts(endpoint.model, endpoint.provider);
  const cacheKey = `jeeves-${defaults.cacheKey ?? Math.random().toString(36).slice(2)}`;
  return {
    id: endpoint.model,
    info,
    mayStartInThought: !familyOf(endpoint.model),
    async *stream(given: ModelRequest, signal) {
      const wire = adjustments.wireFor(given);
      const wanted = given.effort ?? defaults.effort;
      const request = {
        ...sendable(given, info),
        maxOutputTokens: adjustments.outputLimit(given),
        effort: wanted && nearestEffort(wanted, efforts),
        cacheKey,
        refused: adjustments.refused,
      };
      const body = WIRES[wire].request(request, endpoint);
      try {
        const events = exchange(WIRES[wire], (attempt) => send(wire, body, attempt), signal);
        yield* adjustments.watch(withoutEndlessRepeats(events, endpoint.model), request);
      } catch (error) {
        signal.throwIfAborted();
        const failure = readFailure(error, endpoint);
        const change = adjustments.learn(failure, { wire, request, body });
        throw change ? new AdjustedError(`${failure.cause} ${change}`) : failure.error;
      }
    },
  };
}

/** One request and its response. */
async function* exchange(
  wire: Wire,
  post: (signal: AbortSignal) => Promise<AsyncIterable<unknown>>,
  signal: AbortSignal,
): AsyncIterable<ModelEvent> {
  // An SDK leaves its listener on the signal it is given, and the caller's may last for a whole run.
  const attempt = new AbortController();
  const abort = (): void => attempt.abort();
  let linger: NodeJS.Timeout | undefined;
  const onFinish = (): void => {
    linger = linger?.refresh() ?? setTimeout(abort, LINGER_MS);
  };
  async function* response(): AsyncIterable<unknown> {
    try {
      yield* await post(attempt.signal);
    } catch (error) {
      // A connection that fails after the finish takes nothing from the reply.
      if (!linger) throw error;
    }
  }
  signal.throwIfAborted();
  signal.addEventListener("abort", abort);
  try {
    for await (const event of wire.events(response(), onFinish)) {
      signal.throwIfAborted();
      yield event;
    }
    // The SDKs end quietly on an abort.
    signal.throwIfAborted();
  } finally {
    clearTimeout(linger);
    signal.removeEventListener("abort", abort);
  }
}
