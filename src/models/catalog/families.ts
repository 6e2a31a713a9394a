import type { ModelInfo } from "../model.js";

interface Family {
  name: RegExp;
  /** Low enough to hold for a model that came out after the table was made. */
  info: ModelInfo;
  /** Anyone may serve it, with limits of their own. */
  open?: boolean;
}

const FAMILIES: readonly Family[] = [
  { name: /^claude-3-(?!7)/, info: { contextWindow: 200_000, maxOutputTokens: 4096 } },
  { name: /^claude-/, info: { contextWindow: 200_000, maxOutputTokens: 32_000, images: true } },
  // It calls tools natively even when none is offered.
  { name: /^gpt-oss/, info: { nativeTools: true }, open: true },
  { name: /^gpt-[5-9]/, info: { contextWindow: 272_000, maxOutputTokens: 32_000, images: true } },
  { name: /^gpt-4[o.]/, info: { contextWindow: 128_000, maxOutputTokens: 16_384 } },
  { name: /^o\d(-|$)/, info: { contextWindow: 200_000, maxOutputTokens: 32_000 } },
  { name: /^gemini-/, info: { contextWindow: 1_000_000, maxOutputTokens: 32_000, images: true } },
  { name: /^grok-/, info: { contextWindow: 256_000, maxOutputTokens: 30_000 } },
];

export function familyOf(model: string): Family | undefined {
  const plain = plainName(model);
  return FAMILIES.find(({ name }) => name.test(plain));
}

/** Whether only its maker and the large clouds run the model, so that a server that offers it is a gateway. */
export function isClosedModel(model: string): boolean {
  const family = familyOf(model);
  return family !== undefined && !family.open;
}

/**
 * A model's name without what a gateway or a cloud adds to it, as in `anthropic/claude-sonnet-5.5:batch`,
 * `us.anthropic.claude-haiku-4-5-20251001-v1:0` and `claude-haiku-4-5@20251001`.
 */
export function plainName(model: string): string {
  return model
    .toLowerCase()
    .replace(/^.*\//, "")
    .replace(/^([a-z-]+\.)?(anthropic|openai)\./, "")
    .replace(/[:@[].*$/, "")
    .replace(/^(claude-.*)-v\d$/, "$1")
    .replace(/-(\d{8}|\d{4}-\d\d-\d\d)$/, "");
}

/** The number in a GPT model's name, such as 5.6, and 0 for any other model. Azure writes 3.5 as 35. */
export function gptVersion(model: string): number {
  return Number(/^gpt-(\d(?:\.\d)?)(?!\d)/.exec(plainName(model))?.[1] ?? 0);
}

export function isClaude(model: string): boolean {
  return plainName(model).startsWith("claude-");
}
