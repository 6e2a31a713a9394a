import { createRequire } from "node:module";
import type { Tiktoken } from "tiktoken/lite";

/**
 * o200k's 50,000 commonest tokens. Leaving out the rest can only split text further, so counts err upward (by about
 * 5% on code), and the encoder builds in under half the time.
 */
const VOCABULARY = 50_000;
/** tiktoken is quadratic on a long run of one kind of character, so it is given slices. */
const SLICE = 1000;
/** V8 keeps a longer substring as a pointer into its text, which would then stay in memory. */
const LONGEST_REMEMBERED = 12;
const MOST_REMEMBERED = 30_000;

/** The encoder never changes and is costly to build, so all agents in a process share it. */
let encoding: { encoder: Tiktoken; words: RegExp } | undefined;
const wordCounts = new Map<string, number>();

/** No token spans two of the encoding's words, and most words recur, so each is encoded once. */
export function tiktokenCount(text: string): number {
  encoding ??= loadEncoding();
  let count = 0;
  for (let at = 0; at < text.length; at += SLICE) {
    for (const word of text.slice(at, at + SLICE).match(encoding.words) ?? []) {
      count += wordCounts.get(word) ?? encode(word, encoding.encoder);
    }
  }
  return count;
}

function encode(word: string, encoder: Tiktoken): number {
  const { length } = encoder.encode_ordinary(word);
  if (wordCounts.size >= MOST_REMEMBERED) wordCounts.clear();
  if (word.length <= LONGEST_REMEMBERED) wordCounts.set(word, length);
  return length;
}

function loadEncoding(): NonNullable<typeof encoding> {
  const load = createRequire(import.meta.url);
  const lite: typeof import("tiktoken/lite") = load("tiktoken/lite");
  const o200k: { bpe_ranks: string; pat_str: string } = load("tiktoken/encoders/o200k_base.json");
  // The ranks are a marker, the first rank, and then the tokens in order, all separated by spaces.
  const ranks = o200k.bpe_ranks.split(" ", VOCABULARY + 2).join(" ");
  return {
    encoder: new lite.Tiktoken(ranks, {}, o200k.pat_str),
    // Node 20 has no case-blind groups. Without them, "DON'T" is two words, which errs upward.
    words: new RegExp(o200k.pat_str.replaceAll("(?i:", "(?:"), "gu"),
  };
}
