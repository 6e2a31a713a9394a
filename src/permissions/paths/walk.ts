import { type Dirent, type Stats, statSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { dirname, isAbsolute, join, parse, sep } from "node:path";
import { Workspace } from "../../workspace/workspace.js";

const MAX_ENTRIES = 1_000_000;
const MAX_PATH_LENGTH = 4096;

/** A file or folder that a program would come upon. */
export interface Entry {
  /** As the program would print it. */
  name: string;
  path: string;
  /** A `link` may lead anywhere, so it cannot be judged by its name alone. */
  kind: "file" | "folder" | "link";
  /** It is one of many, and the program may well leave it alone. */
  unsure?: boolean;
}

/** Lists files only when asked, since that takes a walk. It may list too many, and throws if it cannot list all. */
export type Files = (workspace: Workspace) => AsyncIterable<Entry>;

export interface WalkOptions {
  /** Goes into linked folders too. */
  follow?: boolean;
  enters?(folder: Entry, depth: number): boolean;
}

/** `name` and all that is under it, each folder before its content. Throws when that is too much to look at. */
export async function* walk(name: string, cwd: string, options: WalkOptions = {}): AsyncGenerator<[Entry, number]> {
  const path = realPath(reach(cwd, name));
  const pending: [Entry, number][] = [[{ name, path, kind: isFolder(path) ? "folder" : "file" }, 0]];
  const followed = new Set([path]);
  for (let next = pending.pop(), count = 0; next; next = pending.pop()) {
    if (++count > MAX_ENTRIES) throw new Error("there are too many files");
    yield next;
    const [entry, depth] = next;
    const linked = entry.kind === "link" && options.follow && isFolder(entry.path);
    const folder = linked ? realPath(entry.path) : entry.path;
    if (!(linked ? !followed.has(folder) : entry.kind === "folder") || options.enters?.(entry, depth) === false)
      continue;
    if (linked) followed.add(folder);
    const [prefix, start] = [entry.name.replace(/\/?$/, "/"), join(folder, sep)];
    for (const child of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      pending.push([{ name: prefix + child.name, path: start + child.name, kind: kindOf(child) }, depth + 1]);
    }
  }
}

/** An entry for a name of which nothing is known. */
export function entryFor(name: string, cwd: string): Entry {
  return { name, path: reach(cwd, name), kind: "link" };
}

/** The path that the system reaches for `name`. Unlike `path.resolve`, it follows a link before a `..` after it. */
export function reach(cwd: string, name: string): string {
  const { root } = parse(name);
  const stretches = name.slice(root.length).split(sep === "/" ? /(?<![^/])\.\.(?![^/])/ : /(?<![^\\/])\.\.(?![^\\/])/);
  let path = isAbsolute(name) ? root : cwd;
  for (const [index, stretch] of stretches.entries()) {
    path = join(index === 0 ? path : dirname(realPath(path)), stretch, ".");
  }
  return path;
}

/** A longer word is a script or data. No system opens such a path, and following it would take seconds. */
export function isPath(word: string): boolean {
  return word.length <= MAX_PATH_LENGTH;
}

export function isFolder(path: string): boolean {
  return statsOf(path)?.isDirectory() ?? false;
}

export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function realPath(path: string): string {
  return new Workspace(path).root;
}

function kindOf(entry: Dirent): Entry["kind"] {
  return entry.isSymbolicLink() ? "link" : entry.isDirectory() ? "folder" : "file";
}
