import type { TokenTable } from "./token-table.js";
import { dot, normalized } from "./vectors.js";

/** Enough rows to find the table's centre. */
const SAMPLE_ROWS = 1000;

/**
 * Finds words of like meaning from a model's input layer alone. That takes no inference, so the first pass can reach
 * code that shares no word with the query, in a project of which nothing has been embedded.
 */
export class Thesaurus {
  readonly #centre: Float32Array;
  readonly #vectors = new Map<string, Float32Array | undefined>();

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

  /** The cosine of `word` with each of `words`. It is 0 where the model has no token for either. */
  similarities(word: string, words: readonly string[]): Float32Array {
    const cosines = new Float32Array(words.length);
    const vector = this.#vector(word);
    for (let at = 0; vector && at < words.length; at++) {
      const other = this.#vector(words[at] ?? "");
      if (other) cosines[at] = dot(vector, other);
    }
    return cosines;
  }

  #vector(word: string): Float32Array | undefined {
    if (!this.#vectors.has(word)) {
      const token = this.#tokenFor(word);
      this.#vectors.set(word, token === undefined ? undefined : this.#centred(token));
    }
    return this.#vectors.get(word);
  }

  /** A word that is no token goes by one that makes up most of it: `validate` by `valid`. */
  #tokenFor(word: string): number | undefined {
    let token = word.length > 2 ? this.tokenOf(word) : undefined;
    for (let length = word.length - 1; length >= Math.max(4, word.length * 0.6); length--) {
      token ??= this.tokenOf(word.slice(0, length));
    }
    return token;
  }

  #centred(token: number): Float32Array {
    const vector = new Float32Array(this.#row(token));
    for (let at = 0; at < vector.length; at++) vector[at] = (vector[at] ?? 0) - (this.#centre[at] ?? 0);
    return normalized(vector);
  }

  #row(token: number): TokenTable["values"] {
    return this.table.values.subarray(token * this.table.width, (token + 1) * this.table.width);
  }
}
