import type { Corpus, IndexedFile } from "../corpus/corpus.js";
import { LINE_END, ROLE_BITS } from "../corpus/vocabulary.js";
import { wordsOf } from "../corpus/words.js";
import type { CachedModel } from "../model/cached-model.js";
import { dot } from "../model/vectors.js";
import { parseQuery, type Query } from "./query.js";
import { coverage, scoreFiles } from "./score-files.js";

/** What is left of a score when the code is all that the negative query describes. */
const LEAST_KEPT = 0.2;
/** Unrelated texts have cosines up to about this. */
const UNRELATED = 0.2;

/** A negative query. Each method gives the share of a score that is kept. */
export class Aversion {
  private constructor(
    private readonly query: Query,
    private readonly weights: readonly number[],
    private readonly vector: Float32Array | undefined,
  ) {}

  /** Words that the queries have too do not count: "bash completion" against "completion" is about bash. */
  static async of(text: string, queries: readonly string[], corpus: Corpus, model?: CachedModel): Promise<Aversion> {
    const wanted = new Set(queries.flatMap(wordsOf));
    const words = wordsOf(text).filter((word) => !wanted.has(word));
    const query = parseQuery(words.join(" "), corpus.vocabulary.words);
    return new Aversion(query, scoreFiles(corpus.files, query).weights, await model?.embed(text));
  }

  forPath({ nameWords, folderWords }: IndexedFile): number {
    return kept(coverage([...nameWords, ...folderWords], this.query, this.weights));
  }

  /** Lines are numbered from 1. `vectors` stand for the same code. */
  forLines({ codes }: IndexedFile, startLine: number, endLine: number, vectors: readonly Float32Array[]): number {
    const words = new Set<number>();
    for (let [at, line] = [0, 1]; at < codes.length && line <= endLine; at++) {
      if (codes[at] === LINE_END) line++;
      else if (line >= startLine) words.add((codes[at] ?? 0) >>> ROLE_BITS);
    }
    const cosines = vectors.map((vector) => (this.vector ? dot(this.vector, vector) : 0));
    const likeness = (Math.max(UNRELATED, ...cosines) - UNRELATED) / (1 - UNRELATED);
    return kept(Math.max(likeness, coverage([...words], this.query, this.weights)));
  }
}

function kept(likeness: number): number {
  return 1 - (1 - LEAST_KEPT) * likeness;
}
