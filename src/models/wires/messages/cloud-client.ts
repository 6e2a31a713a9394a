import { hasCode, messageOf } from "../../../errors.js";
import type { Endpoint } from "../../endpoints/endpoint.js";
import { wholeFetch } from "../../http/transport.js";
import { ModelError } from "../../model.js";
import type { Send } from "../wire.js";

interface Client {
  messages: { create(body: object, options: object): Promise<AsyncIterable<unknown>> };
}

/** Claude on Bedrock, Vertex or Foundry, through that cloud's SDK, which is an optional package. */
export async function connect({ provider, baseUrl, apiKey }: Endpoint): Promise<Send> {
  const { AWS_REGION, AWS_DEFAULT_REGION, CLOUD_ML_REGION } = process.env;
  const own = {
    bedrock: { apiKey, awsRegion: AWS_REGION || AWS_DEFAULT_REGION || undefined },
    vertex: { region: CLOUD_ML_REGION || "global" },
    foundry: { apiKey, resource: null },
  }[provider ?? ""];
  const Sdk = await load(`@anthropic-ai/${provider}-sdk`);
  const shared = { baseURL: baseUrl || undefined, fetch: wholeFetch(), maxRetries: 0, logLevel: "off" };
  const client = new Sdk({ ...shared, ...own, timeout: 2 ** 31 - 1, streamIdleTimeout: null });
  return (_, body, signal) => client.messages.create(body, { signal });
}

async function load(name: string): Promise<new (options: object) => Client> {
  try {
    return (await import(name)).default;
  } catch (error) {
    const cause = hasCode(error, "ERR_MODULE_NOT_FOUND") ? "is not installed" : `does not load (${messageOf(error)})`;
    throw new ModelError(
      "fatal",
      `This provider needs ${name}, which ${cause}. Run: npm install -g ${name} (without -g in a project or a clone)`,
    );
  }
}
