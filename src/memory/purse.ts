import type { TokenCounter } from "./tokens.js";

/** Renders something with no part longer than `limit` characters. */
export type Shrinkable = (limit: number) => string;

export const SHORTEST_CUT = 80;

/** The tokens that a fold has left to give out. */
export class Purse {
  constructor(
    public left: number,
    private readonly tokens: TokenCounter,
  ) {}

  /** Pays for `text` and `extra` tokens more, if that leaves at least `reserve`. */
  take(text: string, reserve: number, extra = 0): boolean {
    const size = this.tokens.count(text) + extra;
    if (this.left - size < reserve) return false;
    this.left -= size;
    return true;
  }

  /** Pays for about the longest rendering that takes at most `allowance`. */
  spend(render: Shrinkable, allowance: number): string {
    let text = render(Number.POSITIVE_INFINITY);
    let limit = text.length;
    while (limit >= SHORTEST_CUT && this.tokens.count(text) > allowance) {
      limit = Math.floor(limit * Math.min(0.9, Math.max(0, allowance) / this.tokens.count(text)));
      text = render(limit);
    }
    this.left -= this.tokens.count(text);
    return text;
  }
}
