import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { Workspace } from "../../workspace/workspace.js";
import { gitHooksFolder } from "../paths/git-hooks.js";
import { isFolder, walk } from "../paths/walk.js";

/** What is written here would later run outside the sandbox. */
const AT_ROOT = [".jeeves", ".claude", ".mcp.json", ".vscode", ".idea", ".husky", ".githooks"];
const IN_GIT_FOLDER = ["hooks", "config", "config.worktree", "commondir"];
/** How deep repositories are looked for, before every command. */
const MAX_DEPTH = 4;

/** The paths that a confined program must not change, whatever the rules say. Only those that exist can be protected. */
export async function protectedPaths(root: string): Promise<string[]> {
  const hooks = gitHooksFolder(new Workspace(root));
  const paths = [...AT_ROOT.map((name) => join(root, name)), ...(hooks ? [hooks] : [])];
  const enters = ({ name }: { name: string }, depth: number): boolean =>
    depth < MAX_DEPTH && !/\/(\.git|node_modules)$/.test(name);
  for await (const [{ path, name }] of walk(".", root, { enters })) {
    // In a worktree or a submodule, .git is a file that says where git's folder is.
    if (name.endsWith("/.git")) paths.push(...(isFolder(path) ? await inGitFolder(path) : [path]));
  }
  return [...new Set(paths)].filter((path) => existsSync(path));
}

/** A submodule's own folder lies under `modules`. */
async function inGitFolder(folder: string): Promise<string[]> {
  const folders = [folder];
  const isGitFolder = (path: string): boolean => existsSync(join(path, "HEAD"));
  for await (const [{ path, kind }] of walk("modules", folder, { enters: ({ path }) => !isGitFolder(path) })) {
    if (kind === "folder" && isGitFolder(path)) folders.push(path);
  }
  const nested = await Promise.all(folders.slice(1).map(inGitFolder));
  makeHooksFolder(folder);
  return [...IN_GIT_FOLDER.map((name) => join(folder, name)), ...nested.flat()];
}

/** An empty one means nothing to git, and unlike a missing one it can be made read-only. */
function makeHooksFolder(folder: string): void {
  try {
    mkdirSync(join(folder, "hooks"));
  } catch {
    // It is there already, or no confined program could make it either.
  }
}
