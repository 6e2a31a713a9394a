import { createRequire } from "node:module";
import { isWithin, type Workspace } from "../../workspace/workspace.js";
import { findOutside } from "./outside-programs.js";
import { statsOf } from "./walk.js";

const TIMEOUT_MS = 5000;

/** The real folder that git runs hooks from. `core.hooksPath` or a link can put it among ordinary files. */
export function gitHooksFolder(workspace: Workspace): string | undefined {
  const git = findOutside("git", workspace);
  if (!git) return undefined;
  const options = { cwd: workspace.root, encoding: "utf8", timeout: TIMEOUT_MS } as const;
  // Every start imports this file, and few need a child process before their first request.
  const { spawnSync }: typeof import("node:child_process") = createRequire(import.meta.url)("node:child_process");
  const { status, stdout } = spawnSync(git, ["rev-parse", "--git-path", "hooks"], options);
  if (status !== 0) return undefined;
  const folder = workspace.realPath(stdout.replace(/\n$/, ""));
  // `/dev/null` switches hooks off, and a folder that holds the whole project cannot be set apart.
  return statsOf(folder)?.isDirectory() === false || isWithin(folder, workspace.root) ? undefined : folder;
}
