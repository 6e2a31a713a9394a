import { readdirSync, realpathSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { ifPresent } from "../errors.js";
import { isWithin } from "../workspace/workspace.js";

/** The folders in which other agents keep a user's own set-up. They may not exist. */
export function otherAgentFolders(env: NodeJS.ProcessEnv = process.env) {
  const home = env.HOME || homedir();
  return {
    claude: env.CLAUDE_CONFIG_DIR || join(home, ".claude"),
    codex: env.CODEX_HOME || join(home, ".codex"),
    agents: join(home, ".agents"),
  };
}

/** The folders on the way from `top` down to `folder`, without `top`. None, if `folder` lies elsewhere. */
export function foldersBelow(top: string, folder: string): string[] {
  return folder === top || !isWithin(top, folder) ? [] : [...foldersBelow(top, dirname(folder)), folder];
}

/** A folder that is not there has no names. One that may not be read throws, so that the user hears of it. */
export function sortedNamesIn(folder: string): string[] {
  return ifPresent(() => readdirSync(folder).sort()) ?? [];
}

/** The path of `name` in `folder`, in any letter case. The case as given comes first. */
export function pathsInAnyCase(folder: string, name: string, names = sortedNamesIn(folder)): string[] {
  const others = names.filter((other) => other !== name && other.toLowerCase() === name.toLowerCase());
  return [...(names.includes(name) ? [name] : []), ...others].map((found) => join(folder, found));
}

/** The Markdown files at any depth of a folder. Links are followed, into each folder once, if it `mayEnter`. */
export function markdownFilesIn(
  folder: string,
  mayEnter = (_folder: string) => true,
  visited = new Set<string>(),
): string[] {
  const names = sortedNamesIn(folder).filter((name) => !name.startsWith(".") && name !== "node_modules");
  if (names.length === 0 || visited.has(realpathSync(folder)) || !mayEnter(folder)) return [];
  visited.add(realpathSync(folder));
  return names.flatMap((name) => {
    const path = join(folder, name);
    if (/\.md$/i.test(name)) return isFile(path) ? [path] : [];
    return markdownFilesIn(path, mayEnter, visited);
  });
}

/** False for a pipe too, which could never be read to its end. */
export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
