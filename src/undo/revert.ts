import { chmodSync, mkdirSync, rmdirSync, rmSync, symlinkSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { messageOf } from "../errors.js";
import { replaceFile } from "../workspace/replace-file.js";
import type { Workspace } from "../workspace/workspace.js";
import { type FileState, inspect, sameState, statsOf, UNSEEN } from "./file-state.js";
import { type History, namesIn } from "./history.js";
import { Report, type UndoResult } from "./report.js";
import { byPath, type Change, type RecordedRequest, type RequestLog } from "./request-log.js";

const IN_GIT = /(^|[\\/])\.git($|[\\/])/i;

/** Each step can be repeated, and a request is marked only at the end, so an undo that is cut short can be run again. */
export async function revert(history: History, count: number): Promise<UndoResult> {
  const report = new Report();
  if (history.latest(1).length === 0) return report.result();
  return history.exclusively(async () => {
    for (const request of history.latest(count)) {
      await revertRequest(request, history.workspace, report);
      request.log.append({ type: "undone" });
    }
    return report.result();
  });
}

async function revertRequest(request: RecordedRequest, workspace: Workspace, report: Report): Promise<void> {
  const { log } = request;
  report.begin(request);
  // What the request made goes first, from the inside out. What it removed then comes back, from the outside in.
  const paths = [...byPath(request.changes)].sort(([one], [other]) => (one < other ? -1 : 1));
  const older = paths.filter(([, [first]]) => first.before.kind !== "absent");
  const isRespelt = respellingOf(
    older.map(([name]) => name),
    workspace,
  );
  const made = paths.filter(([name, [first]]) => first.before.kind === "absent" && !isRespelt(name)).reverse();
  for (const [name, steps] of [...made, ...older]) {
    const original = steps[0].before;
    // Not `workspace.resolve`: a folder of the project may be called `~`.
    const path = resolve(workspace.root, name);
    const reason = await revertPath(path, steps, log, workspace, () => report.restore(name, steps)).catch(messageOf);
    const copy = original.kind === "file" && log.copy(original.hash) ? log.copyPath(original.hash) : undefined;
    if (reason) report.keep(name, steps, reason, copy);
  }
}

/** Where names ignore case, `A.txt` after `mv a.txt A.txt` looks new, yet deleting it would delete `a.txt`. */
function respellingOf(names: readonly string[], workspace: Workspace): (name: string) => boolean {
  const fold = (name: string): string => name.normalize().toLowerCase();
  const spellings = new Map(names.map((name) => [fold(name), name]));
  const inode = (name: string): number | undefined => statsOf(resolve(workspace.root, name))?.ino;
  return (name) => {
    const other = spellings.get(fold(name));
    return other !== undefined && inode(other) === inode(name);
  };
}

/** Returns why the path is not as it was before the request, if it is not. */
async function revertPath(
  path: string,
  steps: readonly [Change, ...Change[]],
  log: RequestLog,
  workspace: Workspace,
  onRestored: () => void,
): Promise<string | undefined> {
  const original = steps[0].before;
  const current = inspect(path).state;
  if (sameState(current, original)) return undefined;
  if (IN_GIT.test(steps[0].path)) return "it belongs to git";
  if (workspace.realPath(dirname(path)) !== dirname(path)) return "its folder has become a link";
  // Going back stops at any state that someone else made.
  const target = steps.reduceRight((state, step) => (sameState(state, step.after) ? step.before : state), current);
  if (sameState(target, current)) {
    const cutShort = steps.some(({ after }) => sameState(after, UNSEEN));
    return cutShort ? "its change was not fully recorded" : "it has changed since";
  }
  if (current.kind === "unknown") return "it is too large, or cannot be read";
  const failure = await put(path, current, target, log);
  if (failure) return failure;
  onRestored();
  return sameState(target, original) ? undefined : "someone else changed it too, so only the later changes were undone";
}

async function put(path: string, current: FileState, target: FileState, log: RequestLog): Promise<string | undefined> {
  const bytes = target.kind === "file" ? log.copy(target.hash) : undefined;
  if (target.kind === "unknown" || (target.kind === "file" && !bytes)) return "there is no copy of what was there";
  if (current.kind === "folder") {
    if (namesIn(path).length > 0) return "it is a folder with other files in it";
    rmdirSync(path);
  } else if (current.kind !== "file" || target.kind !== "file" || (current.inode && current.inode !== target.inode)) {
    // Writing through a hard link that was made since would change the other file too.
    rmSync(path, { force: true });
  } else if ((current.mode & 0o200) === 0) {
    chmodSync(path, current.mode | 0o200);
  }
  if (target.kind === "folder") {
    mkdirSync(path, { recursive: true });
    // Its owner must still be able to put its files back.
    if (target.mode !== undefined) chmodSync(path, target.mode | 0o700);
  }
  if (target.kind === "link") {
    mkdirSync(dirname(path), { recursive: true });
    symlinkSync(target.target, path);
  }
  if (target.kind === "file" && bytes) {
    await replaceFile(path, bytes);
    chmodSync(path, target.mode);
  }
  return undefined;
}
