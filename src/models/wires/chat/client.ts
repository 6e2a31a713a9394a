import { OpenAI } from "openai/client";
import type { Endpoint } from "../../endpoints/endpoint.js";
import { BodyEncoder } from "../../http/body-encoder.js";
import { keyHeaders } from "../../http/key-headers.js";
import { sdkOptions, streamed } from "../../http/transport.js";
import type { Send } from "../wire.js";

/** Serves chat completions and the Responses API. */
export function connect(endpoint: Endpoint): Send {
  const client = new Client(endpoint);
  const encoder = new BodyEncoder();
  return (wire, body, signal) =>
    client.post(wire === "responses" ? "/responses" : "/chat/completions", streamed(encoder.encode(body), signal));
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
