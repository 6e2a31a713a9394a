import { type Dirent, existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { dirname, join, relative, sep } from "node:path";
import { isWithin, repositoryRoot } from "../../src/workspace/workspace.js";

/** Left out whether or not an ignore file names them, as in a search. */
const NEVER_LISTED = new Set([".git", "node_modules"]);

/** A folder's entries, by name. */
export interface Level {
  /** From the top of the walk, with a slash at the end. Empty for the top. */
  prefix: string;
  entries: Dirent[];
  /** Costly, so ask only about the entries that matter. */
  isIgnored(entry: Dirent): boolean;
}

/** The .gitignore files that apply in a folder, outermost first, as paths from `base`. */
interface Rules {
  files: string[];
  ignores(path: string): boolean;
}

/** Reads one folder at a time, shallowest first, so that a caller can stop when it has enough. Links are not followed. */
export async function* walk(top: string, project: string, signal: AbortSignal): AsyncGenerator<Level> {
  const base = repositoryRoot(top) ?? (isWithin(project, top) ? project : top);
  const queue = [{ prefix: "", rules: await rulesAbove(top, base) }];
  for (const { prefix, rules: inherited } of queue) {
    signal.throwIfAborted();
    const folder = join(top, prefix);
    const entries = await readdir(folder, { withFileTypes: true }).catch((error: unknown) => {
      if (prefix === "") throw error;
      return [];
    });
    entries.sort((a, b) => (a.name < b.name ? -1 : 1));
    const hasRules = entries.some((entry) => entry.name === ".gitignore" && entry.isFile());
    const rules = hasRules ? await withRulesOf(folder, inherited, base) : inherited;
    const isIgnored = (entry: Dirent): boolean =>
      NEVER_LISTED.has(entry.name) || rules.ignores(join(folder, entry.name, entry.isDirectory() ? sep : ""));
    yield { prefix, entries, isIgnored };
    for (const entry of entries) {
      if (entry.isDirectory() && !isIgnored(entry)) queue.push({ prefix: `${prefix}${entry.name}/`, rules });
    }
  }
}

/** Whoever names an ignored folder wants to see inside it, so the rules that hide it are dropped. */
async function rulesAbove(folder: string, base: string): Promise<Rules> {
  const none = { files: [], ignores: () => false };
  if (folder === base) return none;
  const parent = dirname(folder);
  const inherited = await rulesAbove(parent, base);
  const rules = existsSync(join(parent, ".gitignore")) ? await withRulesOf(parent, inherited, base) : inherited;
  return rules.ignores(folder + sep) ? none : rules;
}

async function withRulesOf(folder: string, inherited: Rules, base: string): Promise<Rules> {
  const { convertPathToPattern, isIgnoredByIgnoreFilesSync } = await import("globby");
  const files = [...inherited.files, convertPathToPattern(relative(base, join(folder, ".gitignore")))];
  return { files, ignores: isIgnoredByIgnoreFilesSync(files, { cwd: base, suppressErrors: true }) };
}
