import { BaseAnthropic } from "@anthropic-ai/sdk/client";
import type { Endpoint } from "../endpoint.js";
import type { Send } from "../remote-model.js";
import { sdkOptions } from "../transport.js";

export function connect(endpoint: Endpoint, env: NodeJS.ProcessEnv): Send {
  const client = new Client(endpoint, env);
  return (body, signal) => client.post("/v1/messages", { body, signal, stream: true });
}

/** Takes nothing from the process's variables or from saved credentials. The base class leaves out every unused API. */
class Client extends BaseAnthropic {
  constructor({ baseUrl, apiKey }: Endpoint, env: NodeJS.ProcessEnv) {
    super({ ...sdkOptions(baseUrl, env), apiKey: apiKey ?? "none", streamIdleTimeout: null, openTelemetry: false });
    // Replaces whatever was read from ANTHROPIC_CUSTOM_HEADERS.
    this._options.defaultHeaders = apiKey ? {} : { authorization: null };
  }
}
