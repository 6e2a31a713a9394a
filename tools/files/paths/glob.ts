import { isAbsolute } from "node:path";
import { ToolError } from "../../../src/errors.js";
import { say } from "../words.js";

/** Braces are multiplied out before a walk, which past this many patterns could fill the memory. */
const MAX_EXPANSIONS = 1000;

/** For the paths from a folder. A negated glob stands for every path but those. */
export interface Glob {
  /** A path need match only one. */
  patterns: string[];
  negated: boolean;
}

/** A glob with no slash matches a name at any depth. `folder`, as the project names it, may be written in front. */
export function parseGlob(text: string, folder: string, deep = true): Glob {
  const negated = /^!(?!\()/.test(text);
  const whole = text.slice(negated ? 1 : 0);
  const parts = whole.split(/\s*,\s*/);
  // A comma may also belong to a name, to braces or to a class.
  const isList = parts.every((part) => /^(?!!)[^{[(]*\*[^{[(]*$/.test(part.replace(/\([^()]*\)|\[+[^\]]*\]/g, "")));
  return { patterns: (isList ? parts : [whole]).flatMap((part) => readingsOf(patternOf(part, folder, deep))), negated };
}

function patternOf(text: string, folder: string, deep: boolean): string {
  const written = text.replace(/^\.\//, "");
  const inner = written.startsWith(`${folder}/`) ? written.slice(folder.length + 1) : written;
  if (isAbsolute(inner) || /^~\/|(^|[/{,])\.\.($|[/},])|[{,]\//.test(inner)) throw new ToolError(say("glob-outside"));
  if (expansionsOf(inner) > MAX_EXPANSIONS) throw new ToolError(say("glob-braces", { count: MAX_EXPANSIONS }));
  const pattern = inner.replace(/\/$/, "/**") || "**";
  return deep && !text.includes("/") ? `**/${pattern}` : pattern;
}

/**
 * Web frameworks have folders such as `(auth)` and `[id]`. Parentheses are part of a name unless they hold choices, and
 * brackets may be either a name or a class.
 */
function readingsOf(pattern: string): string[] {
  const named = pattern.replace(/(?<![\\?*+@!])\(([^()|\\]*)\)/g, "[(]$1[)]");
  const literal = (text: string): string =>
    text.replace(/\[[()]\]|\\.|[[\]]/g, (mark) => (mark.length > 1 ? mark : `\\${mark}`));
  const last = named.lastIndexOf("/") + 1;
  return [...new Set([named, literal(named), literal(named.slice(0, last)) + named.slice(last)])];
}

function expansionsOf(pattern: string): number {
  let count = 1;
  for (const [, from, to, choices = ""] of pattern.matchAll(/\{(?:(-?\d+)\.\.(-?\d+)|([^{}]*))/g)) {
    count *= from ? Math.abs(Number(to) - Number(from)) + 1 : choices.split(",").length;
  }
  return count;
}

export async function globTest({ patterns, negated }: Glob): Promise<(route: string) => boolean> {
  const { default: picomatch } = await import("picomatch");
  const matches = picomatch(patterns, { dot: true });
  return (route) => matches(route) !== negated;
}
