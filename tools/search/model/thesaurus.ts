import { isNumber } from "../corpus/words.js";
import type { TokenTable } from "./token-table.js";
import { dot, normalized } from "./vectors.js";

/** Enough rows to find the table's centre. */
const SAMPLE_ROWS = 1000;
/** Longer words are compounds, whose parts are words too. */
const LONGEST_WORD = 16;

/**
 * Finds words of like meaning from a model's input layer alone. That takes no inference, so the first pass can reach
 * code that shares no word with the query, in a project of which nothing has been embedded.
 */
export class Thesaurus {
  readonly #centre: Float32Array;
  readonly #vectors = new Map<number, Float32Array>();
  readonly #tokens = new WeakMap<readonly string[], (number | undefined)[]>();

  constructor(
    private readonly table: TokenTable,
    private readonly tokenOf: (word: string) => number | undefined,
  ) {
    // All rows share a direction, and quantized ones an offset, which would make every word resemble every other.
    const rows = table.values.length / table.width;
    const count = Math.min(rows, SAMPLE_ROWS);
    const sample = Array.from({ length: count }, (_, at) => this.#row(Math.floor((at * rows) / count)));
    this.#centre = new Float32Array(table.width).map(
      (_, at) => sample.reduce((sum, row) => sum + (row[at] ?? 0), 0) / count,
    );
  }

  /** The cosine of `word` with each of `words`, a list that may only grow. It is 0 where either has no token. */
  similarities(word: string, words: readonly string[]): Float32Array {
    const tokens = this.#tokens.get(words) ?? [];
    this.#tokens.set(words, tokens);
    for (const added of words.slice(tokens.length)) tokens.push(this.#tokenFor(added));

    const cosines = new Float32Array(words.length);
    const own = this.#tokenFor(word);
    if (own === undefined) return cosines;
    const byToken = new Map<number, number>();
    for (let at = 0; at < words.length; at++) {
      const token = tokens[at];
      if (token === undefined) continue;
      const cosine = byToken.get(token) ?? dot(this.#vector(own), this.#vector(token));
      byToken.set(token, cosine);
      cosines[at] = cosine;
    }
    return cosines;
  }

  /** A word that is no token goes by one that makes up most of it: `validate` by `valid`. */
  #tokenFor(word: string): number | undefined {
    if (word.length < 3 || word.length > LONGEST_WORD || isNumber(word)) return undefined;
    let token = this.tokenOf(word);
    for (let length = word.length - 1; length >= Math.max(4, word.length * 0.6); length--) {
      token ??= this.tokenOf(word.slice(0, length));
    }
    return token;
  }

  #vector(token: number): Float32Array {
    const known = this.#vectors.get(token);
    if (known) return known;
    const vector = new Float32Array(this.#row(token));
    for (let at = 0; at < vector.length; at++) vector[at] = (vector[at] ?? 0) - (this.#centre[at] ?? 0);
    this.#vectors.set(token, normalized(vector));
    return vector;
  }

  #row(token: number): TokenTable["values"] {
    return this.table.values.subarray(token * this.table.width, (token + 1) * this.table.width);
  }
}
