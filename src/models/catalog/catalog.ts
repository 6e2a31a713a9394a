import type { ModelInfo, Prices } from "../model.js";
import { familyOf, plainName } from "./families.js";
import table from "./table.json" with { type: "json" };

interface Row extends Required<Pick<ModelInfo, "contextWindow" | "maxOutputTokens" | "prices" | "images">> {
  efforts: string[];
}

const TABLE: Readonly<Record<string, Readonly<Record<string, Row>>>> = table.providers;

/** These serve open models, whose price and limits depend on who serves them. */
const HOSTS = ["groq", "cerebras", "mistral"];
/** Bedrock's ids for one region, or a group of them, cost this much more than its global ones. */
const REGIONAL = { id: /(^|\/)((?!global\.)[a-z-]+\.)?anthropic\.claude/, factor: 1.1 };

/** What is known about a model. One that the table lacks has its family's limits, but never a guessed price. */
export function knownInfo(model: string, provider?: string): ModelInfo {
  const family = familyOf(model)?.info;
  const row = rowOf(model, provider);
  if (!row) return { ...family };
  const { efforts: _, prices, ...limits } = row;
  return { ...family, ...limits, prices: REGIONAL.id.test(model) ? scaled(prices, REGIONAL.factor) : prices };
}

/** The levels of effort that a model takes, if they are known. */
export function knownEfforts(model: string, provider?: string): readonly string[] | undefined {
  return rowOf(model, provider)?.efforts;
}

/** The ids of a provider's models. */
export function knownModels(provider: string): string[] {
  return Object.hasOwn(TABLE, provider) ? Object.keys(TABLE[provider] ?? {}) : [];
}

function rowOf(model: string, provider: string | undefined): Row | undefined {
  const name = plainName(model);
  const names = [model, name, name.replaceAll(".", "-")];
  const makers = Object.keys(TABLE).filter((maker) => !HOSTS.includes(maker));
  for (const owner of provider ? [provider, ...makers] : makers) {
    // Google lists its open models too, as free, which they are nowhere else.
    const id = knownModels(owner).find((id) => names.includes(id) && (owner === provider || !id.startsWith("gemma")));
    if (id) return TABLE[owner]?.[id];
  }
  return undefined;
}

function scaled({ input, output, cacheRead, cacheWrite }: Prices, factor: number): Prices {
  const times = (price: number): number => Number((price * factor).toPrecision(6));
  return { input: times(input), output: times(output), cacheRead: times(cacheRead), cacheWrite: times(cacheWrite) };
}
