import { lstatSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { basename } from "node:path";
import type { Word, WordPart } from "unbash";
import { escapeGlob, nameGlob } from "../paths/name-glob.js";
import { reach } from "../paths/walk.js";
import type { Argument } from "../programs/reading.js";

const MAX_MATCHES = 2000;
const MAX_CHOICES = 64;
const UNKNOWN: Argument[] = [{ value: undefined }];
const PLAIN_BRACES = /^\{[\w./*-]*(,[\w./*-]*)+\}$/;

/** Expands quotes, `~`, globs and plain braces as the shell would in `cwd`. `$?` gives `status`; the rest is unknown. */
export function expand(word: Word, cwd: string | undefined, status?: string): Argument[] {
  let globs = [""];
  for (const part of word.parts ?? [undefined]) {
    const choices = part ? globsOf(part, status) : [escapeGlob(word.value)];
    if (!choices || globs.length * choices.length > MAX_CHOICES) return UNKNOWN;
    globs = globs.flatMap((start) => choices.map((choice) => start + choice));
  }
  // Braces can make a `~` the start of a word, or leave no word at all.
  if (
    /^~[^/]/.test(word.text) ||
    (globs.length > 1 && globs.some((text) => /^(~|$)/.test(text) && word.text[0] !== "~"))
  )
    return UNKNOWN;
  return globs.flatMap((text) =>
    matches(word.text.startsWith("~") ? escapeGlob(homedir()) + text.slice(1) : text, cwd),
  );
}

/** Whether the syntax is a brace expansion that `expand` understands. */
export function isPlainBraces(text: string): boolean {
  return PLAIN_BRACES.test(text);
}

/** For the rules that restrict. On Windows and macOS, `/bin/RM` and `rm.exe` run `rm` too. */
export function programName(path: string): string {
  return basename(path)
    .toLowerCase()
    .replace(/\.(exe|cmd|bat)$/, "");
}

/** The globs that a part stands for. Quoted text is escaped. */
function globsOf(part: WordPart, status: string | undefined): string[] | undefined {
  if (part.type === "BraceExpansion") return isPlainBraces(part.text) ? part.text.slice(1, -1).split(",") : undefined;
  if (part.type === "Glob") return /^(\*+|\?|\[!?[\w.-]+\])$/.test(part.text) ? [part.text] : undefined;
  const text = textOf(part, status);
  return text === undefined ? undefined : [escapeGlob(text)];
}

function textOf(part: WordPart, status: string | undefined): string | undefined {
  if (part.type === "Literal" || part.type === "SingleQuoted") return part.value;
  if (part.type === "SimpleExpansion") return part.text === "$?" ? status : undefined;
  if (part.type !== "DoubleQuoted") return undefined;
  const pieces = part.parts.map((inner) => textOf(inner, status));
  return pieces.includes(undefined) ? undefined : pieces.join("");
}

/** Unknown when there are too many matches to judge, or one whose name is not Unicode. */
function matches(glob: string, cwd: string | undefined): Argument[] {
  if (!hasWildcard(glob)) return [{ value: unescaped(glob) }];
  if (cwd === undefined) return UNKNOWN;
  let paths = [""];
  for (const [index, segment] of glob.split("/").entries()) {
    const folders = paths.map((path) => (index === 0 ? "" : `${path}/`));
    paths = folders.flatMap((folder) => matching(segment, cwd, folder).map((name) => folder + name));
    if (paths.length > MAX_MATCHES || paths.some((path) => path.includes("\uFFFD"))) return UNKNOWN;
  }
  const found = paths.filter((path) => exists(reach(cwd, path)));
  return found.length > 0 ? found.map((value) => ({ value, matched: true })) : [{ value: unescaped(glob) }];
}

function matching(segment: string, cwd: string, folder: string): string[] {
  if (!hasWildcard(segment)) return [unescaped(segment)];
  const fits = nameGlob(segment);
  try {
    // Before version 5.2, bash matches `..` too.
    return ["..", ...readdirSync(reach(cwd, folder)).sort()].filter(
      (name) => fits(name) && (name[0] !== "." || segment[0] === "."),
    );
  } catch {
    return [];
  }
}

/** A dangling link counts. */
function exists(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

function hasWildcard(glob: string): boolean {
  return /[*?[]/.test(glob.replace(/\\./gs, ""));
}

function unescaped(glob: string): string {
  return glob.replace(/\\(.)/gs, "$1");
}
