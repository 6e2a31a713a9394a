import { readdirSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, isAbsolute, join, parse, sep } from "node:path";
import type { Word, WordPart } from "unbash";
import { Workspace } from "../../workspace/workspace.js";
import { wildcard } from "../rules.js";

const MAX_MATCHES = 2000;
/** Stands for an unquoted `*`. No word holds it: a command with control characters is in doubt already. */
const STAR = "\0";

/** One argument, as the program will receive it. */
export interface Argument {
  /** Undefined when only running the command would tell. */
  value: string | undefined;
  /** It is a file's name that a glob matched. */
  matched?: boolean;
}

/** Expands quotes, `~` and `*` as the shell would in `cwd`. `$?` gives `status`, and the rest are unknown. */
export function expand(word: Word, cwd: string | undefined, status?: string): Argument[] {
  const pieces = word.parts ? word.parts.map((part) => textOf(part, status)) : [word.value];
  if (pieces.includes(undefined) || /^~[^/]/.test(word.text)) return [{ value: undefined }];
  const text = word.text.startsWith("~") ? homedir() + pieces.join("").slice(1) : pieces.join("");
  if (!text.includes(STAR)) return [{ value: text }];
  const matches = cwd === undefined ? undefined : glob(text, cwd);
  if (!matches) return [{ value: undefined }];
  return matches.length > 0
    ? matches.map((value) => ({ value, matched: true }))
    : [{ value: text.replaceAll(STAR, "*") }];
}

/** The path that the system reaches for `name`. Unlike `path.resolve`, it follows a link before a `..` after it. */
export function reach(cwd: string, name: string): string {
  const { root } = parse(name);
  let path = isAbsolute(name) ? root : cwd;
  for (const segment of name.slice(root.length).split(sep === "/" ? "/" : /[\\/]/)) {
    path = segment === ".." ? dirname(new Workspace(path).root) : join(path, segment);
  }
  return path;
}

/** For the rules that restrict. On Windows and macOS, `/bin/RM` and `rm.exe` run `rm` too. */
export function programName(path: string): string {
  return basename(path)
    .toLowerCase()
    .replace(/\.(exe|cmd|bat)$/, "");
}

function textOf(part: WordPart, status: string | undefined): string | undefined {
  if (part.type === "Literal" || part.type === "SingleQuoted") return part.value;
  if (part.type === "Glob") return part.kind === "star" ? STAR : undefined;
  if (part.type === "SimpleExpansion") return part.text === "$?" ? status : undefined;
  if (part.type !== "DoubleQuoted") return undefined;
  const pieces = part.parts.map((inner) => textOf(inner, status));
  return pieces.includes(undefined) ? undefined : pieces.join("");
}

/** Undefined when there are too many matches to judge, or one whose name is not Unicode. */
function glob(pattern: string, cwd: string): string[] | undefined {
  let paths = [""];
  for (const [index, segment] of pattern.split("/").entries()) {
    const folders = paths.map((path) => (index === 0 ? "" : `${path}/`));
    paths = folders.flatMap((folder) => matching(segment, reach(cwd, folder)).map((name) => folder + name));
    if (paths.length > MAX_MATCHES || paths.some((path) => path.includes("\uFFFD"))) return undefined;
  }
  return paths;
}

function matching(segment: string, folder: string): string[] {
  if (!segment.includes(STAR)) return [segment];
  const fits = wildcard(segment, STAR);
  try {
    // Before version 5.2, bash matches `..` too.
    return ["..", ...readdirSync(folder).sort()].filter(
      (name) => fits(name) && (name[0] !== "." || segment[0] === "."),
    );
  } catch {
    return [];
  }
}
