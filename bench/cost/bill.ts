import { createHash } from "node:crypto";
import { get_encoding } from "tiktoken";
import type { ModelRequest, Prices, ReportedUsage } from "../../src/models/model.js";

/** Anthropic's rules: how far a read looks back from a mark, and the smallest entry. */
const LOOK_BACK_BLOCKS = 20;
const SMALLEST_ENTRY = 1024;
const MOST_MARKS = 4;

const encoder = get_encoding("o200k_base");

export type Input = Pick<ReportedUsage, "input" | "cacheRead" | "cacheWrite">;

/** Counts with the whole o200k vocabulary, apart from the counter under test. */
export function countTokens(text: string): number {
  let count = 0;
  for (let at = 0; at < text.length; at += 4000) count += encoder.encode_ordinary(text.slice(at, at + 4000)).length;
  return count;
}

/** In dollars. */
export function costOf({ input, cacheRead, cacheWrite }: Input, prices: Prices, output = 0): number {
  return (
    (input * prices.input + cacheRead * prices.cacheRead + cacheWrite * prices.cacheWrite + output * prices.output) /
    1e6
  );
}

export function sizeOf({ input, cacheRead, cacheWrite }: Input): number {
  return input + cacheRead + cacheWrite;
}

/** A provider's cache. An entry is written only at a mark, and none expires. */
export class MarkedCache {
  private readonly entries = new Set<string>();
  private sizes = new Map<string, number>();

  bill({ system, blocks }: ModelRequest): Input {
    const texts = [{ text: system, cache: true }, ...blocks.filter((block) => block.type === "text")];
    const known = this.sizes;
    this.sizes = new Map(texts.map(({ text }) => [text, known.get(text) ?? countTokens(text)]));
    const hash = createHash("sha1");
    let total = 0;
    const prefixes = texts.map(({ text, cache }, index) => {
      total += this.sizes.get(text) ?? 0;
      return { key: hash.update(`${text}\0`).copy().digest("base64"), tokens: total, index, cache };
    });
    const marks = prefixes.filter(({ cache }) => cache);
    if (marks.length > MOST_MARKS) throw new Error(`A request has ${marks.length} cache marks.`);

    const inReach = marks.flatMap(({ index }) => prefixes.slice(Math.max(0, index - LOOK_BACK_BLOCKS + 1), index + 1));
    const cacheRead = Math.max(0, ...inReach.filter(({ key }) => this.entries.has(key)).map(({ tokens }) => tokens));
    const written = marks.filter(({ tokens }) => tokens >= SMALLEST_ENTRY);
    for (const { key } of written) this.entries.add(key);
    const cacheWrite = Math.max(cacheRead, ...written.map(({ tokens }) => tokens)) - cacheRead;
    return { input: total - cacheRead - cacheWrite, cacheRead, cacheWrite };
  }
}

/** The baseline: the same first prompt, then every reply and result, with all that was sent before read from the cache. */
export function historyAgent(firstPrompt: number, turns: readonly number[]): Input[] {
  let sent = 0;
  return [firstPrompt, ...turns].map((fresh) => {
    const input = { input: 0, cacheRead: sent, cacheWrite: fresh };
    sent += fresh;
    return input;
  });
}
