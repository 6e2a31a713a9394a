import { stemmer } from "stemmer";
import { wordsOf } from "../search/corpus/words.js";
import type { Section } from "./pages.js";

/** BM25's usual constants. */
const [SATURATION, LENGTH_WEIGHT] = [1.2, 0.75];
/** A word in the page's name or the heading counts as this many in the text. */
const TITLE_WEIGHT = 3;

/** The sections that share a word with the query, best first. */
export function rankSections(sections: readonly Section[], query: string): Section[] {
  const texts = sections.map(({ page, heading, text }) => stemsOf(`${page} ${heading} `.repeat(TITLE_WEIGHT) + text));
  const meanLength = texts.reduce((sum, stems) => sum + stems.length, 0) / texts.length;
  const terms = [...new Set(stemsOf(query))].map((stem) => {
    const holders = texts.filter((stems) => stems.includes(stem)).length;
    return { stem, rarity: Math.log(1 + (texts.length - holders + 0.5) / (holders + 0.5)) };
  });
  const scoreOf = (stems: readonly string[] = []): number => {
    const half = SATURATION * (1 - LENGTH_WEIGHT + (LENGTH_WEIGHT * stems.length) / meanLength);
    return terms.reduce((score, { stem, rarity }) => {
      const count = stems.filter((one) => one === stem).length;
      return score + (rarity * count) / (count + half);
    }, 0);
  };
  return sections
    .map((section, index) => ({ section, score: scoreOf(texts[index]) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
    .map(({ section }) => section);
}

function stemsOf(text: string): string[] {
  return wordsOf(text).map((word) => stemmer(word));
}
