import { tryReadTextFile } from "../../../src/workspace/text-file.js";
import { grep, type Hit, type Query } from "./grep.js";

/** A run of high bytes whose start cannot be UTF-8. Nearly every file in a legacy encoding has one. */
const NOT_UTF8 = String.raw`(?-u:(^|[\x00-\x7F])([\x80-\xC1\xF5-\xFF]|[\xC2-\xF4]([^\x80-\xBF]|$)))`;

/** As `grep`, but a pattern that goes beyond ASCII also finds its text in files that have a legacy encoding. */
export async function* grepEncoded(query: Query, signal: AbortSignal): AsyncGenerator<Hit> {
  if (!/\P{ASCII}/u.test(query.pattern)) return yield* grep(query, signal);
  if (!query.isFolder) return yield* grep({ ...query, encoding: encodingOf(query.path) }, signal);
  const routes = new Map<string, string>();
  for await (const { path, route } of grep({ ...query, pattern: NOT_UTF8, literal: false, maxPerFile: 1 }, signal)) {
    routes.set(path, route);
  }
  for await (const hit of grep(query, signal)) if (!routes.has(hit.path)) yield hit;
  for (const [path, route] of routes) {
    const encoding = encodingOf(path);
    if (!encoding) continue;
    for await (const hit of grep({ ...query, path, isFolder: false, encoding }, signal)) yield { ...hit, route };
  }
}

/** ripgrep knows the same names as `TextDecoder`. Undefined for what is not text. */
function encodingOf(path: string): string | undefined {
  const file = tryReadTextFile(path);
  if (!file) return undefined;
  try {
    return new TextDecoder(file.encoding.name.replace(/^latin[-_]/i, "latin").replace(/^cp932$/i, "sjis")).encoding;
  } catch {
    return "auto";
  }
}
