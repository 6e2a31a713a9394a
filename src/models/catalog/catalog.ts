import type { ModelInfo } from "../model.js";

/** Context window, then dollars per million tokens: input, output, cache read and, if dearer than input, cache write. */
type Row = readonly [number, number, number, number, number?];

/** List prices for short prompts. docs/models.md gives the sources and their date. */
const MODELS: Readonly<Record<string, Readonly<Record<string, Row>>>> = {
  anthropic: {
    "claude-fable-5-2": [1_000_000, 8, 40, 0.2, 10],
    "claude-fable-5-1": [1_000_000, 10, 50, 0.25, 12.5],
    "claude-opus-5-5": [1_000_000, 4, 20, 0.2, 5],
    "claude-opus-5": [1_000_000, 5, 25, 0.5, 6.25],
    "claude-opus-4-8": [1_000_000, 5, 25, 0.5, 6.25],
    "claude-sonnet-5-5": [1_000_000, 2, 10, 0.1, 2.5],
    "claude-sonnet-5": [1_000_000, 2, 10, 0.2, 2.5],
    "claude-sonnet-4-6": [1_000_000, 3, 15, 0.3, 3.75],
    "claude-haiku-5-5": [1_000_000, 0.1, 0.5, 0.01, 0.125],
    "claude-haiku-4-5": [200_000, 1, 5, 0.1, 1.25],
  },
  openai: {
    "gpt-6.3-astra": [1_050_000, 8, 40, 0.4, 10],
    "gpt-6.2-astra": [1_050_000, 8, 40, 0.4, 10],
    "gpt-6.2-sol": [1_050_000, 2, 10, 0.1, 2.5],
    "gpt-6.1-sol": [1_050_000, 2, 10, 0.1, 2.5],
    "gpt-6.1-terra": [1_050_000, 1, 5, 0.05, 1.25],
    "gpt-6-sol": [1_050_000, 2, 10, 0.2, 2.5],
    "gpt-6-luna": [1_050_000, 0.1, 0.5, 0.01, 0.125],
    "gpt-5.6-sol": [1_050_000, 4, 20, 0.4, 5],
    "gpt-5.6-terra": [1_050_000, 2, 12, 0.2, 2.5],
    "gpt-5.6-luna": [1_050_000, 0.2, 1.2, 0.02, 0.25],
    "gpt-5.4": [1_050_000, 2.5, 15, 0.25],
    "gpt-5.4-mini": [400_000, 0.75, 4.5, 0.075],
    "gpt-4.1": [1_000_000, 2, 8, 0.5],
    "gpt-4.1-mini": [1_000_000, 0.4, 1.6, 0.1],
    "gpt-4o": [128_000, 2.5, 10, 1.25],
    "gpt-4o-mini": [128_000, 0.15, 0.6, 0.075],
  },
  gemini: { "gemini-3.8-flash": [1_000_000, 1.5, 7.5, 0.15] },
  deepseek: {
    "deepseek-flash": [1_000_000, 0.3, 1.2, 0.006],
    "deepseek-v4-pro": [1_000_000, 1.32, 3.96, 0.044],
  },
  groq: { "openai/gpt-oss-120b": [131_072, 0.15, 0.6, 0.075] },
  cerebras: { "gpt-oss-120b": [131_072, 0.35, 0.75, 0.35] },
};

/** An open model's price depends on who serves it. */
const HOSTS = ["groq", "cerebras"];

/** What is known about a model, under its own name, a dated one or a gateway's (`anthropic/claude-sonnet-5.5`). */
export function knownInfo(model: string, provider?: string): ModelInfo {
  const name = model.replace(/^.*\//, "").replace(/-(\d{8}|\d{4}-\d\d-\d\d)$/, "");
  const names = [model, name, name.replaceAll(".", "-")];
  for (const [maker, rows] of Object.entries(MODELS)) {
    if (HOSTS.includes(maker) && maker !== provider) continue;
    const row = Object.entries(rows).find(([id]) => names.includes(id))?.[1];
    if (!row) continue;
    const [contextWindow, input, output, cacheRead, cacheWrite = input] = row;
    const images = maker === "deepseek" ? undefined : !HOSTS.includes(maker);
    return { contextWindow, prices: { input, output, cacheRead, cacheWrite }, images };
  }
  return {};
}
