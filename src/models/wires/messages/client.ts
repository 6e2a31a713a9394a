import { BaseAnthropic } from "@anthropic-ai/sdk/client";
import type { Endpoint } from "../../endpoints/endpoint.js";
import { BodyEncoder } from "../../http/body-encoder.js";
import { sdkOptions, streamed } from "../../http/transport.js";
import type { Send } from "../../remote-model.js";

/** The SDK's base class leaves every unused API out of the bundle. */
export function connect({ baseUrl, apiKey }: Endpoint): Send {
  const client = new BaseAnthropic({
    ...sdkOptions(baseUrl),
    // Without a key, the SDK would look for one in the process's variables and among saved credentials.
    apiKey: apiKey ?? "none",
    defaultHeaders: apiKey ? {} : { authorization: null },
    streamIdleTimeout: null,
    openTelemetry: false,
  });
  const encoder = new BodyEncoder();
  return (body, signal) => client.post("/v1/messages", streamed(encoder.encode(body), signal));
}
