import { dirname } from "node:path";
import type { PermittedCall } from "../calls/middleware.js";
import type { Access } from "../permissions/gate.js";
import { isWithin, type Workspace } from "../workspace/workspace.js";
import { statsOf } from "./file-state.js";

/** A command such as `rm build/*` is not worth more copies than this. */
const MAX_NAMED = 100;

/** Commands that may delete the repository, or objects in it. */
const ENDANGERS_GIT =
  /\.git\b|\bgit\b[^;&|\n]*\b(gc|prune|repack|filter-\w+)\b|\brm\b[^;&|\n]*\s-(-recursive|\w*r)|-delete\b|Remove-Item/i;

/** How to learn what a call changes. */
export interface Plan {
  /** Looked at before and after it, whether or not they are ignored. */
  paths: string[];
  /** It may change other paths too. */
  scans: boolean;
  /** Where it moves something from outside the project, which may then be the only copy. */
  arrivals: string[];
  /** Git's copies of the project's files may not outlast it. */
  endangersGit: boolean;
}

/** Undefined when there is nothing to record. */
export async function planFor(
  { tool, accesses, root }: PermittedCall,
  workspace: Workspace,
): Promise<Plan | undefined> {
  // A sub-agent's separate copy of the project matters only when its changes are brought back.
  if (!isWithin(workspace.root, root)) return undefined;
  const all = await Promise.all(accesses.map((access) => writtenBy(access, workspace)));
  const written = all.filter((some) => some !== undefined);
  if (all.length > 0 && written.length === 0) return undefined;
  const paths = withSurroundings(
    written.flatMap((some) => some.paths),
    workspace,
  );
  const scans = tool.effect === "execute" || paths.length === 0 || paths.some((path) => statsOf(path)?.isDirectory());
  const endangersGit =
    paths.includes(workspace.root) ||
    accesses.some((access) => access.kind === "command" && ENDANGERS_GIT.test(access.command));
  return { paths, scans, arrivals: written.flatMap(({ arrivals }) => arrivals), endangersGit };
}

/** Undefined for a command that only reads. */
async function writtenBy(access: Access, workspace: Workspace): Promise<Pick<Plan, "paths" | "arrivals"> | undefined> {
  if (access.kind !== "command") return { paths: access.kind === "write" ? [access.path] : [], arrivals: [] };
  const { effectsOf } = await import("../permissions/commands/effects.js");
  const { readOnly, outputs, targets, moves } = effectsOf(access.command, access.cwd);
  if (readOnly) return undefined;
  // A target that is not there yet may be about to hold the only copy of a moved file, which a scan can tell.
  const files = [
    ...outputs.filter((path) => statsOf(path)?.isFile() ?? true),
    ...targets.filter((path) => statsOf(path)?.isFile()),
  ];
  const incoming = moves.filter(({ from }) => statsOf(from) && !isWithin(workspace.root, workspace.entryPath(from)));
  return {
    paths: files.filter((path) => workspace.contains(path)).slice(0, MAX_NAMED),
    arrivals: incoming.map(({ to }) => workspace.entryPath(to)),
  };
}

/** Each path, where it leads if it is a link, and the folders that writing it would make. */
function withSurroundings(written: readonly string[], workspace: Workspace): string[] {
  const paths = new Set<string>();
  for (const path of written) {
    const real = workspace.realPath(path);
    paths.add(real).add(workspace.entryPath(path));
    for (let up = dirname(real); !paths.has(up) && !statsOf(up); up = dirname(up)) paths.add(up);
  }
  return [...paths];
}
