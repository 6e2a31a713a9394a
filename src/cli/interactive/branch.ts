import { readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { repositoryRoot } from "../../workspace/workspace.js";

/** The git branch that a folder is on, or the start of its commit. It is read from files: git would run the project's settings. */
export function branchOf(start: string): string | undefined {
  const folder = repositoryRoot(start);
  if (!folder) return undefined;
  const marker = join(folder, ".git");
  // In a linked work tree or a submodule, .git is a file that names the real folder.
  const linked = /^gitdir: (.+)/.exec(smallFile(marker))?.[1];
  const head = smallFile(join(linked ? resolve(folder, linked) : marker, "HEAD"));
  return /^ref: refs\/heads\/([^.].*)/.exec(head)?.[1] ?? /^[\da-f]{7}/.exec(head)?.[0];
}

function smallFile(path: string): string {
  try {
    const stats = statSync(path);
    return stats.isFile() && stats.size < 10_000 ? readFileSync(path, "utf8") : "";
  } catch {
    return "";
  }
}
