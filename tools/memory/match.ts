/** A query's words, and the whole query as one more so that an exact phrase ranks first. */
export function wordsOf(query: string): string[] {
  const phrase = query.trim().toLowerCase();
  return [...new Set([phrase, ...(phrase.match(/[\p{L}\p{N}_]{2,}/gu) ?? [])])];
}

/** Longer words count for more, since they are rarer. */
export function matchScore(words: readonly string[], text: string): number {
  const lower = text.toLowerCase();
  return words.reduce((score, word) => score + (lower.includes(word) ? word.length : 0), 0);
}
