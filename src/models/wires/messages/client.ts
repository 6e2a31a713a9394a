import { BaseAnthropic } from "@anthropic-ai/sdk/client";
import type { Endpoint } from "../../endpoints/endpoint.js";
import { BodyEncoder } from "../../http/body-encoder.js";
import { keyHeaders } from "../../http/key-headers.js";
import { sdkOptions, streamed } from "../../http/transport.js";
import type { Send } from "../wire.js";

/** The SDK's base class leaves every unused API out of the bundle. */
export function connect(endpoint: Endpoint): Send {
  const client = new BaseAnthropic({
    ...sdkOptions(endpoint.baseUrl),
    // Without a key, the SDK would look for one in the process's variables and among saved credentials.
    apiKey: endpoint.apiKey ?? "none",
    defaultHeaders: { authorization: null, ...keyHeaders(endpoint) },
    streamIdleTimeout: null,
    openTelemetry: false,
  });
  const encoder = new BodyEncoder();
  return (_, body, signal) => client.post("/v1/messages", streamed(encoder.encode(body), signal));
}
