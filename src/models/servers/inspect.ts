import type { Endpoint } from "../endpoints/endpoint.js";
import { askRoot, firstCount, itemsOf } from "./ask.js";
import { listModels } from "./list-models.js";

/** What a server of the user's own says of the model that it runs. */
export interface Inspection {
  program?: "ollama" | "llamacpp" | "lmstudio";
  /** The size that the server runs it with, which is often far below what the model could take. */
  contextWindow?: number;
  /** Whether the chat template can carry tools. */
  tools?: boolean;
  images?: boolean;
  /** The server is not running yet, or has not loaded the model, so it is worth asking again. */
  provisional?: boolean;
}

interface LlamaProps {
  default_generation_settings?: { n_ctx?: unknown };
  chat_template_caps?: { supports_tools?: boolean };
  modalities?: { vision?: boolean };
}

interface OllamaRunning {
  models?: { name?: string; model?: string; context_length?: unknown }[];
}

interface OllamaModel {
  parameters?: unknown;
  capabilities?: string[];
  remote_host?: string;
  model_info?: Record<string, unknown>;
}

interface StudioModels {
  models?: { key?: string; loaded_instances?: { id?: string; config?: { context_length?: unknown } }[] }[];
}

const LOAD_TIMEOUT_MS = 300_000;

/** Tells the program by what it answers, so that any port will do. A server that answers none of this costs nothing. */
export async function inspect(endpoint: Endpoint, signal: AbortSignal): Promise<Inspection> {
  const [list, props, running, studio] = await Promise.all([
    listModels(endpoint, { signal }),
    askRoot<LlamaProps>(endpoint, "/props", { signal }),
    askRoot<OllamaRunning>(endpoint, "/api/ps", { signal }),
    askRoot<StudioModels>(endpoint, "/api/v1/models", { signal }),
  ]);
  const only = list.models.length === 1 ? list.models[0] : undefined;
  const listed = (list.models.find(({ id }) => id === endpoint.model) ?? only)?.contextWindow;
  if (props.body?.default_generation_settings || props.body?.chat_template_caps) {
    const { default_generation_settings: settings, chat_template_caps: template, modalities } = props.body;
    const contextWindow = firstCount(settings?.n_ctx, listed);
    return { program: "llamacpp", contextWindow, tools: template?.supports_tools, images: modalities?.vision };
  }
  if (Array.isArray(running.body?.models)) return inspectOllama(endpoint, running.body, signal);
  const studioModels = itemsOf(studio.body?.models).filter(({ loaded_instances }) => loaded_instances);
  if (studioModels.length > 0) {
    const instances = studioModels.flatMap(({ key, loaded_instances }) =>
      itemsOf(loaded_instances).filter(({ id }) => [id, key].includes(endpoint.model)),
    );
    const contextWindow = firstCount(instances[0]?.config?.context_length);
    return { program: "lmstudio", contextWindow, provisional: !contextWindow };
  }
  return { contextWindow: listed, provisional: !list.reached || list.loading };
}

async function inspectOllama(endpoint: Endpoint, running: OllamaRunning, signal: AbortSignal): Promise<Inspection> {
  const { model } = endpoint;
  const contextIn = (running: OllamaRunning | undefined): number | undefined => {
    const names = [model, `${model}:latest`].map((name) => name.toLowerCase());
    const entry = itemsOf(running?.models).find((one) => names.includes(String(one.name ?? one.model).toLowerCase()));
    return firstCount(entry?.context_length);
  };
  const shown = (await askRoot<OllamaModel>(endpoint, "/api/show", { signal, body: { model } })).body;
  const trained = Object.entries(shown?.model_info ?? {}).find(([name]) => name.endsWith(".context_length"))?.[1];
  let loaded = shown?.remote_host ? firstCount(trained) : contextIn(running);
  if (!loaded && shown && !shown.remote_host) {
    // Ollama picks the size when it loads the model, and a request with no prompt only loads it.
    await askRoot(endpoint, "/api/generate", { signal, body: { model }, timeoutMs: LOAD_TIMEOUT_MS });
    loaded = contextIn((await askRoot<OllamaRunning>(endpoint, "/api/ps", { signal })).body);
  }
  const configured = Number(/^num_ctx\s+(\d+)/m.exec(String(shown?.parameters))?.[1]);
  const can = (what: string) => (Array.isArray(shown?.capabilities) ? shown.capabilities.includes(what) : undefined);
  const contextWindow = firstCount(loaded, configured);
  return { program: "ollama", contextWindow, tools: can("tools"), images: can("vision"), provisional: !loaded };
}
