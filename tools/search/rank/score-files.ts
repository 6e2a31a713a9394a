import type { IndexedFile } from "../corpus/corpus.js";
import { IN_NAME, ROLE_BITS, WHOLE_NAME } from "../corpus/vocabulary.js";
import { termsOf } from "../corpus/words.js";
import { type Query, strengthOf } from "./query.js";
import type { Signals } from "./signals.js";

/** BM25's k1 and b. */
const SATURATION = 1.5;
const LENGTH_PENALTY = 0.6;

export interface FileScores {
  /** By term: the rarer, the heavier. They add up to 1. */
  weights: number[];
  files: { file: IndexedFile; signals: Signals }[];
}

/** By term: how often it occurs, with near matches counting for less, and the best match. */
interface Tally {
  count: number[];
  best: number[];
}

interface FileTally {
  body: Tally;
  names: Tally;
  /** By term: how often it stands beside its neighbours in the query, in their order. */
  pairs: number[];
  /** The terms that are whole defined names. */
  defined: Set<number>;
}

/** The first pass: what can be told of every file from the index alone. */
export function scoreFiles(files: readonly IndexedFile[], query: Query): FileScores {
  const tallies = files.map((file) => ({ file, ...tally(file, query) }));
  const length = sum(files.map(({ codes }) => codes.length));
  const weights = termWeights(
    query,
    tallies.map(({ body }) => body),
    length,
  );
  const symbols = query.symbols.map((symbol) => query.terms.indexOf(termsOf(symbol).at(-1) ?? ""));
  const scored = tallies.map(({ file, body, names, pairs, defined }) => {
    const half = SATURATION * (1 - LENGTH_PENALTY + (LENGTH_PENALTY * file.codes.length * files.length) / length);
    const bm25 = ({ count, best }: Tally): number =>
      weighed(
        weights,
        count.map((times, term) => ((best[term] ?? 0) * times) / (times + half)),
      );
    const signals = {
      body: bm25(body),
      names: bm25(names),
      phrase: weighed(
        weights,
        pairs.map((times) => times / (times + SATURATION)),
      ),
      fileName: coverage(file.nameWords, query, weights),
      fileNameFit: fit(file.nameWords, query) ** 2,
      folder: coverage(file.folderWords, query, weights),
      mayDefine: symbols.filter((term) => defined.has(term)).length / (symbols.length || 1),
    };
    return { file, signals };
  });
  return { weights, files: scored };
}

/** The weighted share of the query that these words hold. */
export function coverage(words: readonly number[], query: Query, weights: readonly number[]): number {
  const matching = words.filter((word) => query.matches[word]);
  return weighed(
    weights,
    weights.map((_, term) => Math.max(0, ...matching.map((word) => strengthOf(query, word, term)))),
  );
}

/** The share of these words that the query holds. */
export function fit(words: readonly number[], query: Query): number {
  return sum(words.map((word) => strengthOf(query, word))) / (words.length || 1);
}

export function weighed(weights: readonly number[], values: readonly number[]): number {
  return weights.reduce((total, weight, term) => total + weight * (values[term] ?? 0), 0);
}

function tally({ codes }: IndexedFile, { terms, matches }: Query): FileTally {
  const blank = (): Tally => ({ count: terms.map(() => 0), best: terms.map(() => 0) });
  const [body, names, defined] = [blank(), blank(), new Set<number>()];
  const pairs = terms.map(() => 0);
  for (let at = 0; at < codes.length; at++) {
    const code = codes[at] ?? 0;
    const found = matches[code >>> ROLE_BITS];
    if (!found) continue;
    for (const { term, strength } of found) {
      add(body, term, strength);
      if (code & IN_NAME) add(names, term, strength);
      if (code & WHOLE_NAME && strength === 1) defined.add(term);
      const before = matches[(codes[at - 1] ?? 0) >>> ROLE_BITS]?.find((match) => match.term === term - 1);
      if (before)
        for (const one of [term - 1, term]) pairs[one] = (pairs[one] ?? 0) + (strength * before.strength) ** 2;
    }
  }
  return { body, names, pairs, defined };
}

function add({ count, best }: Tally, term: number, strength: number): void {
  count[term] = (count[term] ?? 0) + strength * strength;
  best[term] = Math.max(best[term] ?? 0, strength);
}

/** A small project has too few files to tell rare from common, so the count of uses has a say too. */
function termWeights({ terms }: Query, tallies: readonly Tally[], length: number): number[] {
  const rarities = terms.map((_, term) => {
    const holders = sum(tallies.map(({ best }) => (best[term] ?? 0) ** 2));
    const uses = sum(tallies.map(({ count }) => count[term] ?? 0));
    const rarity = Math.log((tallies.length + 1) / (holders + 0.5)) + Math.log(2 + length / 100 / (uses + 1)) / 2;
    // A word that the project all but lacks tells little, and must not drown the others.
    return rarity * Math.min(1, 0.3 + holders);
  });
  const total = sum(rarities);
  return rarities.map((rarity) => rarity / total);
}

function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
