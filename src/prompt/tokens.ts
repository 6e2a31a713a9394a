import { tiktokenCount } from "./tiktoken-count.js";

const BYTES_PER_TOKEN = 3.6;
const LARGEST_CORRECTION = 2;
/** Providers scale a large image down to about this many tokens. */
export const IMAGE_TOKENS = 1600;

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
  prepare(bytes: () => number, budget: number): void {
    this.earlierCounts = this.counts;
    this.counts = new Map();
    if (this.exact || bytes() * this.correction <= budget) return;
    this.exact = true;
    this.earlierCounts.clear();
  }

  /** Learns from the provider's figure for a prompt that was counted as `counted`. It never lowers counts below ours. */
  correct(counted: number, reported: number): void {
    if (counted <= 0 || reported <= 0) return;
    this.correction = Math.min(LARGEST_CORRECTION, Math.max(1, (this.correction * reported) / counted));
  }

  private measure(text: string): number {
    return this.exact ? tiktokenCount(text) : estimateTokens(text);
  }
}

export function estimateTokens(text: string): number {
  return tokensInBytes(Buffer.byteLength(text));
}

export function tokensInBytes(bytes: number): number {
  return Math.ceil(bytes / BYTES_PER_TOKEN);
}
