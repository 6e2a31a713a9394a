import { UsageError } from "../../errors.js";
import { PROVIDERS } from "../endpoints/providers.js";
import { isHttp, rootOf, type Server } from "../endpoints/server.js";
import { type ListedModel, listModels } from "./list-models.js";

export interface LocalServer {
  baseUrl: string;
  /** The id of its provider, where its list or its port tells. */
  provider?: string;
  models: ListedModel[];
}

/**
 * The running servers that have models, among Ollama, LM Studio and llama.cpp on their usual ports. JEEVES_LOCAL_SERVERS
 * names other addresses to try, or is `off`. They are sent no key, and nothing but the request for their list.
 */
export async function findLocalServers(env: NodeJS.ProcessEnv, signal?: AbortSignal): Promise<LocalServer[]> {
  const found = addressesIn(env.JEEVES_LOCAL_SERVERS?.trim()).map(async (baseUrl) => {
    const server: Server = { wire: "chat", baseUrl };
    const { models, program } = await listModels(server, { signal, timeoutMs: 1000 });
    return { baseUrl, models, provider: program ?? usualAt(baseUrl) };
  });
  return (await Promise.all(found)).filter(({ models }) => models.length > 0);
}

function usualAt(address: string): string | undefined {
  const { port } = new URL(address);
  return PROVIDERS.find(({ kind, baseUrl }) => kind === "local" && baseUrl && new URL(baseUrl).port === port)?.id;
}

function addressesIn(setting: string | undefined): string[] {
  if (setting === undefined) return PROVIDERS.flatMap(({ kind, baseUrl }) => (kind === "local" && baseUrl) || []);
  if (/^(off|none|no|false|0|)$/i.test(setting)) return [];
  return setting.split(/[\s,]+/).map((address) => {
    if (!isHttp(address)) {
      throw new UsageError(
        "JEEVES_LOCAL_SERVERS must be off, or URLs such as http://localhost:8000, with commas between.",
      );
    }
    return new URL(address).pathname === "/" ? new URL("/v1", address).href : rootOf(address, "chat");
  });
}
