import { OpenAI } from "openai/client";
import type { Endpoint } from "../../endpoints/endpoint.js";
import { mayLackVersion } from "../../endpoints/server.js";
import { BodyEncoder } from "../../http/body-encoder.js";
import { keyHeaders } from "../../http/key-headers.js";
import { sdkOptions, streamed } from "../../http/transport.js";
import type { Send } from "../wire.js";

/** Serves chat completions and the Responses API. */
export function connect(endpoint: Endpoint): Send {
  const client = new Client(endpoint);
  const encoder = new BodyEncoder();
  let prefix = "";
  return async (wire, body, signal) => {
    const path = wire === "responses" ? "/responses" : "/chat/completions";
    const options = streamed(encoder.encode(body), signal);
    try {
      return await client.post(prefix + path, options);
    } catch (error) {
      if (prefix || !mayLackVersion(endpoint) || !isUnknownPath(error)) throw error;
      const events = await client.post<AsyncIterable<unknown>>(`/v1${path}`, options);
      prefix = "/v1";
      return events;
    }
  };
}

function isUnknownPath(error: unknown): boolean {
  return error instanceof OpenAI.NotFoundError && !/model/i.test(error.message);
}

/** Takes nothing from the process's variables. */
class Client extends OpenAI {
  constructor(endpoint: Endpoint) {
    super({
      ...sdkOptions(endpoint.baseUrl),
      apiKey: endpoint.apiKey ?? "none",
      adminAPIKey: null,
      organization: null,
      project: null,
    });
    // Replaces whatever was read from OPENAI_CUSTOM_HEADERS.
    this._options.defaultHeaders = { authorization: null, ...keyHeaders(endpoint) };
  }

  /** The SDK discards a body with no `error` field, which is how several compatible servers explain themselves. */
  protected override makeStatusError(status: number, body: object, message: string | undefined, headers: Headers) {
    return super.makeStatusError(
      status,
      body && Object.hasOwn(body, "error") ? body : { error: body },
      message,
      headers,
    );
  }
}
