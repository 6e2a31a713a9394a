import { tiktokenCount } from "./tiktoken-count.js";

const BYTES_PER_TOKEN = 3.6;
const LARGEST_CORRECTION = 2;
/** Providers scale a large image down to about this many tokens. */
export const IMAGE_TOKENS = 1600;

/**
 * When the provider's count may stand in for the encoder's. Near a small budget every token matters. A count of fewer
 * tokens than any text has is a gateway's mistake. A step may also change the status, besides what it adds.
 */
const TRUSTED = { leastBudget: 50_000, partOfBudget: 0.75, mostBytesPerToken: 6, changedBytes: 2000 };

/** Counts tokens: by estimate while a prompt plainly fits its budget, and with tiktoken from then on. */
export class TokenCounter {
  /** How many tokens the provider reports for each one counted here. */
  private correction = 1;
  private exact = false;
  /** The size of the last prompt, and the provider's count of it once that is known. */
  private last: { bytes: number; reported?: number } = { bytes: 0 };
  private bytes = 0;
  private counts = new Map<string, number>();
  private earlierCounts = new Map<string, number>();

  count(text: string): number {
    return Math.ceil(this.cachedCount(text) * this.correction);
  }

  /** Call once a prompt, before counting. What the prompt before it did not count is forgotten. */
  nextPrompt(correction: number): void {
    this.correction = correction;
    this.earlierCounts = this.counts;
    this.counts = new Map();
  }

  /** The provider's count of the prompt that was last prepared. Call it only if the next will start with that one. */
  reported(tokens: number): void {
    this.last = { bytes: this.bytes, reported: tokens };
  }

  /** No token is shorter than a byte, so the encoder is needed only once the uncounted bytes could pass `budget`. */
  prepare(bytes: () => number, budget: number): void {
    if (this.exact) return;
    this.bytes = bytes();
    if (this.bytes * this.correction <= budget || this.fitsByReport(budget)) return;
    this.exact = true;
    this.counts.clear();
    this.earlierCounts.clear();
  }

  private fitsByReport(budget: number): boolean {
    const { bytes, reported = 0 } = this.last;
    if (budget < TRUSTED.leastBudget || reported * TRUSTED.mostBytesPerToken <= bytes) return false;
    return reported + Math.max(0, this.bytes - bytes) + TRUSTED.changedBytes <= budget * TRUSTED.partOfBudget;
  }

  private cachedCount(text: string): number {
    const count = this.counts.get(text) ?? this.earlierCounts.get(text) ?? this.measure(text);
    this.counts.set(text, count);
    return count;
  }

  /** A fold joins sections that were each counted when they were new. */
  private measure(text: string): number {
    if (!this.exact) return estimateTokens(text);
    const sections = text.split(/(?<=\n\n)(?=## )/);
    return sections.length > 1
      ? sections.reduce((sum, section) => sum + this.cachedCount(section), 0)
      : tiktokenCount(text);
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
