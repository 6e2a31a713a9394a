import { createRequire } from "node:module";
import type { Tiktoken } from "tiktoken/lite";

/**
 * o200k's 50,000 commonest tokens. Leaving out the rest can only split text further, so counts err upward (by about
 * 5% on code), and the encoder builds in under half the time.
 */
const VOCABULARY = 50_000;
/** tiktoken is quadratic on a long run of one kind of character, so it is given slices. */
const SLICE = 1000;
const BYTES_PER_TOKEN = 3.6;
const LARGEST_CORRECTION = 2;
/** Providers scale a large image down to about this many tokens. */
export const IMAGE_TOKENS = 1600;

/** The encoder never changes and is costly to build, so all agents in a process share it. */
let encoder: Tiktoken | undefined;

/** Counts tokens: by estimate while a prompt plainly fits its budget, and with tiktoken from then on. */
export class TokenCounter {
  /** How many tokens the provider reports for each one counted here. */
  private correction = 1;
  private exact = false;
  private counts = new Map<string, number>();
  private earlierCounts = new Map<string, number>();

  count(text: string): number {
    const count = this.counts.get(text) ?? this.earlierCounts.get(text) ?? this.measure(text);
    this.counts.set(text, count);
    return Math.ceil(count * this.correction);
  }

  /** Call once a prompt. No token is shorter than a byte, so a prompt with fewer bytes than `budget` needs no encoder. */
  prepare(bytes: number, budget: number): void {
    this.earlierCounts = this.counts;
    this.counts = new Map();
    if (this.exact || bytes * this.correction <= budget) return;
    this.exact = true;
    this.earlierCounts.clear();
  }

  /** Learns from the provider's figure for a prompt that was counted as `counted`. It never lowers counts below ours. */
  correct(counted: number, reported: number): void {
    if (counted <= 0 || reported <= 0) return;
    this.correction = Math.min(LARGEST_CORRECTION, Math.max(1, (this.correction * reported) / counted));
  }

  private measure(text: string): number {
    if (!this.exact) return estimateTokens(text);
    encoder ??= buildEncoder();
    let count = 0;
    for (let at = 0; at < text.length; at += SLICE) count += encoder.encode_ordinary(text.slice(at, at + SLICE)).length;
    return count;
  }
}

export function estimateTokens(text: string): number {
  return tokensInBytes(Buffer.byteLength(text));
}

export function tokensInBytes(bytes: number): number {
  return Math.ceil(bytes / BYTES_PER_TOKEN);
}

function buildEncoder(): Tiktoken {
  const load = createRequire(import.meta.url);
  const lite: typeof import("tiktoken/lite") = load("tiktoken/lite");
  const o200k: { bpe_ranks: string; pat_str: string } = load("tiktoken/encoders/o200k_base.json");
  // The ranks are a marker, the first rank, and then the tokens in order, all separated by spaces.
  return new lite.Tiktoken(o200k.bpe_ranks.split(" ", VOCABULARY + 2).join(" "), {}, o200k.pat_str);
}
