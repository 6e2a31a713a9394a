import type { Hit } from "./repository.js";

const CHUNK_LINES = 50;
const K1 = 1.2;
const B = 0.75;

/** Plain BM25 over chunks of 50 lines, cut at everything but letters and digits. Each file answers with its best. */
export function bm25(sources: ReadonlyMap<string, string[]>): (query: string) => Hit[] {
  const chunks = [...sources].flatMap(([path, lines]) =>
    Array.from({ length: Math.ceil(lines.length / CHUNK_LINES) }, (_, at) => {
      const text = lines.slice(at * CHUNK_LINES, (at + 1) * CHUNK_LINES).join("\n");
      const words = wordsOf(text);
      const counts = new Map<string, number>();
      for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
      return { path, text, counts, length: words.length };
    }),
  );
  const meanLength = chunks.reduce((sum, { length }) => sum + length, 0) / chunks.length;
  return (query) => {
    const terms = wordsOf(query).map((word) => {
      const holders = chunks.filter(({ counts }) => counts.has(word)).length;
      return { word, idf: Math.log(1 + (chunks.length - holders + 0.5) / (holders + 0.5)) };
    });
    const scored = chunks.map(({ path, text, counts, length }) => {
      const half = K1 * (1 - B + (B * length) / meanLength);
      const saturated = (count = 0): number => count / (count + half);
      return { path, text, score: terms.reduce((sum, { word, idf }) => sum + idf * saturated(counts.get(word)), 0) };
    });
    const seen = new Set<string>();
    const ranked = scored.filter(({ score }) => score > 0).sort((a, b) => b.score - a.score);
    return ranked.filter(({ path }) => !seen.has(path) && seen.add(path)).slice(0, 10);
  };
}

function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[a-z0-9]+/g) ?? [];
}
