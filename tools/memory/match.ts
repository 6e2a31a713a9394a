/** Many scripts write vowels as marks, and one Chinese character can be a word. */
const WORD = /[\p{L}\p{M}\p{N}_]{2,}|\p{Script=Han}/gu;

/** A query's words, and the whole query as one more so that an exact phrase ranks first. */
export function wordsOf(query: string): string[] {
  const phrase = query.trim().toLowerCase();
  return [...new Set([phrase, ...(phrase.match(WORD) ?? [])])];
}

/** Longer words count for more, since they are rarer. */
export function matchScore(words: readonly string[], text: string): number {
  const lower = text.toLowerCase();
  return words.reduce((score, word) => score + (lower.includes(word) ? word.length : 0), 0);
}
