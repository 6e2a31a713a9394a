import { stemmer } from "stemmer";
import { identifiers, isNumber, partsOf, termsOf } from "../corpus/words.js";
import type { Thesaurus } from "../model/thesaurus.js";

const STOP_WORDS = new Set(
  `a an and are as at be been by can could did do does for from had has have how i if in into is it its like me my
   of on or our s should so such t than that the their them then there these this those to via vs was we were what when
   where whether which while who why will with would you your`.split(/\s+/),
);
const MAX_TERMS = 32;

/** How well a word stands for a term, by the way in which it resembles it. */
const STRENGTH = { same: 1, inflected: 0.9, containing: 0.6, abbreviated: 0.5, synonym: 0.7 };
/** Below this cosine, the thesaurus's neighbours are noise. */
const UNRELATED = 0.22;

export interface Query {
  text: string;
  /** Its distinct words. A compound identifier counts by its parts and as a whole. */
  terms: string[];
  /** By word number, the terms that a word of the project matches. */
  matches: (Match[] | undefined)[];
  /** The names that it spells as code does. */
  symbols: string[];
  /** It is a name, not a description. */
  isSymbol: boolean;
}

export interface Match {
  term: number;
  strength: number;
}

/** `words` is the project's vocabulary. */
export function parseQuery(text: string, words: readonly string[], thesaurus?: Thesaurus): Query {
  const all = identifiers(text);
  const meaningful = all.filter((identifier) => !STOP_WORDS.has(identifier.toLowerCase()));
  const names = meaningful.length > 0 ? meaningful : all;
  const terms = [...new Set(names.flatMap(termsOf))].slice(0, MAX_TERMS);
  const matches: Query["matches"] = new Array(words.length).fill(undefined);
  for (const [term, word] of terms.entries()) {
    const bySpelling = spellingOf(word, terms[term - 1], terms[term + 1]);
    const cosines = thesaurus?.similarities(word, words);
    for (let number = 0; number < words.length; number++) {
      const byMeaning = Math.min(STRENGTH.synonym, 2 * ((cosines?.[number] ?? 0) - UNRELATED));
      const strength = Math.max(bySpelling(words[number] ?? ""), byMeaning);
      if (strength > 0) matches[number] = [...(matches[number] ?? []), { term, strength }];
    }
  }
  const isSymbol = /^\S+$/.test(text);
  const symbols = isSymbol ? all.slice(-1) : names.filter((name) => partsOf(name).length > 1);
  return { text, terms, matches, symbols, isSymbol };
}

/** How well the word of this number stands for a term. */
export function strengthOf({ matches }: Query, word: number, term?: number): number {
  const relevant = matches[word]?.filter((match) => term === undefined || match.term === term) ?? [];
  return Math.max(0, ...relevant.map(({ strength }) => strength));
}

/** `thread` is also found in `threadpool` when `pool` is its neighbour in the query. */
function spellingOf(term: string, before = " ", after = " "): (word: string) => number {
  if (isNumber(term)) return (word) => (word === term ? STRENGTH.same : 0);
  const stem = stemmer(term);
  const start = stem.slice(0, 3);
  const [joinedBefore, joinedAfter] = [before + term, term + after];
  return (word) => {
    if (word === term || word === joinedBefore || word === joinedAfter) return STRENGTH.same;
    if (word.startsWith(start)) {
      if (stemmer(word) === stem) return STRENGTH.inflected;
      if (term.startsWith(word)) return word.length > 3 ? STRENGTH.abbreviated : STRENGTH.abbreviated / 2;
    }
    return stem.length > 3 && (word.startsWith(stem) || word.endsWith(term)) ? STRENGTH.containing : 0;
  };
}
