import type { TokenCounter } from "./counter.js";

/** Renders something with no part longer than `limit` characters. */
export type Shrinkable = (limit: number) => string;

const SHORTEST_CUT = 80;

/** The tokens that are left to give out. */
export class TokenAllowance {
  constructor(
    public left: number,
    private readonly tokens: TokenCounter,
  ) {}

  /** Takes the tokens of `text` and `extra` more, if that leaves at least `reserve`. */
  take(text: string, reserve: number, extra = 0): boolean {
    const size = this.tokens.count(text) + extra;
    if (this.left - size < reserve) return false;
    this.left -= size;
    return true;
  }

  /** Takes about the longest rendering that has at most `most` tokens. */
  fit(render: Shrinkable, most: number): string {
    let text = render(Number.POSITIVE_INFINITY);
    let limit = text.length;
    while (limit >= SHORTEST_CUT && this.tokens.count(text) > most) {
      limit = Math.floor(limit * Math.min(0.9, Math.max(0, most) / this.tokens.count(text)));
      text = render(Math.max(limit, SHORTEST_CUT / 4));
    }
    this.left -= this.tokens.count(text);
    return text;
  }
}
