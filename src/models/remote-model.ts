import type { Endpoint } from "./endpoints/endpoint.js";
import { toModelError } from "./http/failure.js";
import type { Model, ModelInfo } from "./model.js";
import { chatEvents } from "./wires/chat/events.js";
import { chatRequest } from "./wires/chat/request.js";
import { messagesEvents } from "./wires/messages/events.js";
import { messagesRequest } from "./wires/messages/request.js";
import { sendable } from "./wires/sendable.js";

/** Posts one request through an SDK, with no retry, and gives the reply's parsed server-sent events. */
export type Send = (body: object, signal: AbortSignal) => Promise<AsyncIterable<unknown>>;

/** How long a response may stay silent after its finish before it is hung up on. Some servers never end it. */
const LINGER_MS = 3000;

const WIRES = {
  messages: { request: messagesRequest, events: messagesEvents },
  chat: { request: chatRequest, events: chatEvents },
};

/** A model behind either wire format. It throws a `ModelError`, or the signal's reason once that is aborted. */
export function remoteModel(endpoint: Endpoint, send: Send, info: ModelInfo): Model {
  const wire = WIRES[endpoint.wire];
  return {
    id: endpoint.model,
    info,
    async *stream(request, signal) {
      const body = wire.request(sendable(request, info), endpoint, info);
      // An SDK leaves its listener on the signal it is given, and the caller's may last for a whole run.
      const attempt = new AbortController();
      const abort = (): void => attempt.abort();
      let linger: NodeJS.Timeout | undefined;
      const onFinish = (): void => {
        linger = linger?.refresh() ?? setTimeout(abort, LINGER_MS);
      };
      signal.throwIfAborted();
      signal.addEventListener("abort", abort);
      try {
        for await (const event of wire.events(await send(body, attempt.signal), onFinish)) {
          signal.throwIfAborted();
          yield event;
        }
        // Both SDKs end quietly on an abort.
        signal.throwIfAborted();
      } catch (error) {
        signal.throwIfAborted();
        throw toModelError(error, endpoint);
      } finally {
        clearTimeout(linger);
        signal.removeEventListener("abort", abort);
      }
    },
  };
}
