import { basename, dirname, join } from "node:path";
import type { PermittedCall } from "../../agent/options.js";
import type { Access } from "../../permissions/gate.js";
import { isWithin, type Workspace } from "../../workspace/workspace.js";
import { statsOf } from "./file-state.js";

/** A command such as `rm build/*` is not worth more copies than this. */
const MAX_NAMED = 100;

/** How to learn what a call changes. */
export interface Plan {
  /** Looked at before and after it, whether or not they are ignored. */
  paths: string[];
  /** It may change other paths too. */
  scans: boolean;
}

/** Undefined when there is nothing to record. */
export async function planFor(
  { tool, accesses, root }: PermittedCall,
  workspace: Workspace,
): Promise<Plan | undefined> {
  // A sub-agent's separate copy of the project matters only when its changes are brought back.
  if (!isWithin(workspace.root, root)) return undefined;
  const written = await Promise.all(accesses.map((access) => writtenBy(access, workspace)));
  if (written.length > 0 && written.every((paths) => paths === undefined)) return undefined;
  const paths = withSurroundings(
    written.flatMap((some) => some ?? []),
    workspace,
  );
  const scans = tool.effect === "execute" || paths.length === 0 || paths.some((path) => statsOf(path)?.isDirectory());
  return { paths, scans };
}

/** Undefined for a command that only reads. */
async function writtenBy(access: Access, workspace: Workspace): Promise<string[] | undefined> {
  if (access.kind !== "command") return access.kind === "write" ? [access.path] : [];
  const { effectsOf } = await import("../../permissions/commands/effects.js");
  const { readOnly, outputs, targets } = effectsOf(access.command, access.cwd);
  if (readOnly) return undefined;
  // A target that is not there yet may be about to hold the only copy of a moved file, which a scan can tell.
  const files = [
    ...outputs.filter((path) => statsOf(path)?.isFile() ?? true),
    ...targets.filter((path) => statsOf(path)?.isFile()),
  ];
  return files.filter((path) => workspace.contains(path)).slice(0, MAX_NAMED);
}

/** Each path, where it leads if it is a link, and the folders that writing it would make. */
function withSurroundings(written: readonly string[], workspace: Workspace): string[] {
  const paths = new Set<string>();
  for (const path of written) {
    const real = workspace.realPath(path);
    paths.add(real).add(join(workspace.realPath(dirname(path)), basename(path)));
    for (let up = dirname(real); !paths.has(up) && !statsOf(up); up = dirname(up)) paths.add(up);
  }
  return [...paths];
}
