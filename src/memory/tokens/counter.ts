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
    return Math.ceil(this.recall(text) * this.correction);
  }

  /** Call once a prompt, before counting. What the prompt before it did not count is forgotten. */
  nextPrompt(correction: number): void {
    this.correction = correction;
    this.earlierCounts = this.counts;
    this.counts = new Map();
  }

  /** No token is shorter than a byte, so a prompt with fewer bytes than `budget` needs no encoder. */
  prepare(bytes: () => number, budget: number): void {
    if (this.exact || bytes() * this.correction <= budget) return;
    this.exact = true;
    this.counts.clear();
    this.earlierCounts.clear();
  }

  private recall(text: string): number {
    const count = this.counts.get(text) ?? this.earlierCounts.get(text) ?? this.measure(text);
    this.counts.set(text, count);
    return count;
  }

  /** A fold joins sections that were each counted when they were new. */
  private measure(text: string): number {
    if (!this.exact) return estimateTokens(text);
    const sections = text.split(/(?<=\n\n)(?=## )/);
    return sections.length > 1 ? sections.reduce((sum, section) => sum + this.recall(section), 0) : tiktokenCount(text);
  }
}

/** The correction after the provider's figure for a prompt that was counted as `counted`. It is never below 1. */
export function nextCorrection(correction: number, counted: number, reported: number): number {
  return Math.min(LARGEST_CORRECTION, Math.max(1, (correction * reported) / counted));
}

export function estimateTokens(text: string): number {
  return tokensInBytes(Buffer.byteLength(text));
}

export function tokensInBytes(bytes: number): number {
  return Math.ceil(bytes / BYTES_PER_TOKEN);
}
