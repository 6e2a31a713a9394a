import { isClosedModel } from "../catalog/families.js";
import type { Endpoint } from "../endpoints/endpoint.js";
import { providerAt, providerNamed } from "../endpoints/providers.js";
import { hostOf } from "../endpoints/server.js";
import { type Model, ModelError, type ModelInfo, type ModelRequest, type ReportedUsage } from "../model.js";
import { promptText } from "../scripted.js";
import type { Inspection } from "./inspect.js";

/** Ollama's smallest default, which holds until it says otherwise. */
const OLLAMA_CONTEXT = 4096;
/** With less, a file and the record of the work no longer fit side by side. */
const ROOMY_CONTEXT = 16_000;
const MORE_CONTEXT = {
  ollama: "Start Ollama with OLLAMA_CONTEXT_LENGTH=32768.",
  llamacpp: "Start llama-server with -c 32768.",
  lmstudio: "Load it in LM Studio with a context length of 32768.",
};

/** Whether the server may run the model itself, with limits that only it knows. */
export function isOwnServer({ baseUrl, provider, model }: Endpoint): boolean {
  const { kind } = providerAt(baseUrl) ?? providerNamed(provider) ?? {};
  return kind === "local" || (!kind && !providerAt(baseUrl) && !isClosedModel(model));
}

/** The model, with `info` kept true to what the server says and does. `given` is what the user's settings say. */
export function onOwnServer(model: Model, endpoint: Endpoint, info: ModelInfo, given: ModelInfo): Model {
  let found: Inspection = { provisional: true };
  const isOllama = (): boolean => (found.program ?? endpoint.provider) === "ollama";
  const setWindow = (tokens: number): void => {
    info.contextWindow = Math.min(tokens, given.contextWindow ?? tokens);
    // These servers set no limit of their own.
    if (found.program) info.maxOutputTokens = info.contextWindow;
  };
  if (isOllama()) setWindow(given.contextWindow ?? OLLAMA_CONTEXT);
  return {
    ...model,
    async prepare(signal, warn) {
      if (!found.provisional) return;
      found = await (await import("./inspect.js")).inspect(endpoint, signal);
      const { program, contextWindow, tools, images } = found;
      if (contextWindow) setWindow(contextWindow);
      else if (isOllama()) setWindow(info.contextWindow ?? OLLAMA_CONTEXT);
      if (tools === false) info.nativeTools = false;
      info.images = images ?? info.images;
      if (program && contextWindow && contextWindow < ROOMY_CONTEXT) {
        warn(`${model.id} runs with a context of only ${contextWindow} tokens. ${MORE_CONTEXT[program]}`);
      }
    },
    async *stream(request, signal) {
      let read = 0;
      for await (const event of model.stream(request, signal)) {
        if (event.type === "usage") read = promptTokens(event.usage);
        // Native calls and the end come last, after the figures.
        if ((event.type === "call" || event.type === "end") && wasCut(request, read, info.contextWindow, isOllama())) {
          setWindow(read);
          // The server may have been started anew with another size.
          found.provisional = found.program !== undefined;
          const fix = isOllama() ? MORE_CONTEXT.ollama : "Give the server a larger context.";
          throw new ModelError("too_long", `${hostOf(endpoint)} silently cut the prompt to ${read} tokens. ${fix}`);
        }
        yield event;
      }
    },
  };
}

function promptTokens({ input, cacheRead, cacheWrite }: ReportedUsage): number {
  return input + cacheRead + cacheWrite;
}

/**
 * Whether the server read only a part of the prompt. A token is about four bytes, but some servers just count badly,
 * so a low count must also be the size of a context, or come from Ollama, which is known to cut.
 */
function wasCut(request: ModelRequest, read: number, window: number | undefined, ollama: boolean): boolean {
  if (read < 500) return false;
  const isNear = (size: number): boolean => Math.abs(read - size) <= 8;
  if (window && isNear(window)) return true;
  const isRound = isNear(Math.round(read / 1024) * 1024);
  if (!isRound && !ollama) return false;
  // Runs of spaces and of other repeated characters take few tokens.
  const bytesPerToken = Buffer.byteLength(promptText(request).replace(/(.)\1{2,}/gs, "$1")) / read;
  return bytesPerToken > (isRound ? 4.5 : 6);
}
