import { statSync } from "node:fs";
import { join, parse, relative, sep } from "node:path";
import ignore, { type Ignore } from "ignore";
import { repositoryRoot } from "../../../src/workspace/workspace.js";
import { readLines } from "./source-file.js";

const NAME = ".embedignore";

/** Drops the paths that an .embedignore lists. As with .gitignore, any folder may have one, and the nearest decides. */
export async function withoutEmbedignored(root: string, paths: readonly string[]): Promise<string[]> {
  const top = repositoryRoot(root) ?? parse(root).root;
  const base = top === root ? "" : `${relative(top, root).replaceAll(sep, "/")}/`;
  const lists = new Map<string, Ignore>();
  for (const folder of new Set(paths.flatMap((path) => foldersOf(base + path)))) {
    const file = join(top, folder, NAME);
    if (!isFile(file)) continue;
    const list = ignore({ allowRelativePaths: true }).add(await readLines(file));
    // Whoever searches from inside a listed folder wants it searched.
    if (folder.length >= base.length || !list.ignores(base.slice(folder.length))) lists.set(folder, list);
  }
  const isIgnored = (path: string): boolean => {
    const verdicts = foldersOf(path).map((folder) => lists.get(folder)?.test(path.slice(folder.length)));
    return path.endsWith(NAME) || !!verdicts.findLast((verdict) => verdict?.ignored || verdict?.unignored)?.ignored;
  };
  return lists.size === 0 ? [...paths] : paths.filter((path) => !isIgnored(base + path));
}

/** `a/b/c` lies in "", "a/" and "a/b/". */
function foldersOf(path: string): string[] {
  return ["", ...Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index + 1))];
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}
