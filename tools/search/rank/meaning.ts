import { wordsOf } from "../corpus/words.js";
import type { CachedModel } from "../model/cached-model.js";
import type { Source } from "./clusters.js";

const FILE_WORDS = 40;
const FILE_TOKENS = 64;
const LINE_TOKENS = 24;

// The model learned from prose, so it is given code as plain words.

/** A file is known by its folder, its name and the names that it defines, or else by its first words. */
export function embedFile(
  model: CachedModel,
  path: string,
  source: Source,
  words: readonly string[],
): Promise<Float32Array> {
  const name = wordsOf(
    path
      .split("/")
      .slice(-2)
      .join(" ")
      .replace(/\.\w+$/, ""),
  );
  const defined = source.definitions.flatMap(({ parts }) => parts.map((part) => words[part]));
  const about = defined.length > 0 ? defined : wordsOf(source.lines.slice(0, FILE_WORDS).join(" "));
  return model.embed(`${name.join(" ")}: ${[...new Set(about)].slice(0, FILE_WORDS).join(" ")}`, FILE_TOKENS);
}

export function embedLine(model: CachedModel, line = ""): Promise<Float32Array> {
  return model.embed(wordsOf(line).slice(0, LINE_TOKENS).join(" "), LINE_TOKENS);
}
