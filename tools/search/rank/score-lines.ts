import { type Codes, IN_NAME, LINE_END, ROLE_BITS } from "../corpus/vocabulary.js";
import type { Query } from "./query.js";

const IMPORT =
  /^\s*(?:import\b|from\s+\S+\s+import\b|#\s*include\b|using\s+[\w.]+;|(?:pub\s+)?use\s+\w+(?:::|\\)|package\s|require\b)/;

/** What a word counts for outside a defined name, and in a line that only imports. */
const IN_USE = 0.7;
const IN_IMPORT = 0.2;

/** By line number, from 0, for the lines that match at all: how well each term is matched there. */
export type LineScores = Map<number, number[]>;

export function scoreLines(codes: Codes, lines: readonly string[], { terms, matches }: Query): LineScores {
  const scores: LineScores = new Map();
  let line = 0;
  for (let at = 0; at < codes.length; at++) {
    const code = codes[at] ?? LINE_END;
    if (code === LINE_END) line++;
    const found = matches[code >>> ROLE_BITS];
    if (!found) continue;
    const strengths = scores.get(line) ?? terms.map(() => 0);
    const share = code & IN_NAME ? 1 : IMPORT.test(lines[line] ?? "") ? IN_IMPORT : IN_USE;
    for (const { term, strength } of found) strengths[term] = Math.max(strengths[term] ?? 0, strength * share);
    scores.set(line, strengths);
  }
  return scores;
}
