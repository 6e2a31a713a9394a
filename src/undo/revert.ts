import { dirname, resolve } from "node:path";
import { messageOf } from "../errors.js";
import { withFolderLocks } from "../workspace/folder-lock.js";
import type { Workspace } from "../workspace/workspace.js";
import { sameState, statsOf, UNSEEN } from "./file-state.js";
import type { History } from "./history.js";
import { Report, type UndoResult } from "./report.js";
import { byPath, findCopyPath, type RecordedRequest, readRequest } from "./request-log.js";
import { PathReverter } from "./revert-path.js";

/** Replacing a file waits for the disk, which is not worth it for this many: the records hold both versions. */
export const IN_PLACE_FROM = 100;

/** Each step can be repeated, and a request is marked only at the end, so an undo that is cut short can be run again. */
export function undoRequests(history: History, choose: () => RecordedRequest[]): Promise<UndoResult> {
  return reporting(history, new Report("undo"), async (report) => {
    const requests = choose();
    for (const request of requests) {
      await revertRequest(request, history.workspace, report);
      for (const log of request.logs) log.append({ type: "undone" });
    }
    if (requests.length > 0) history.redoStack.push({ time: Date.now(), requests: requests.map(({ logs }) => logs) });
  });
}

/** A redo is the undo of the opposite changes, so it takes the same care of the user's work. */
export function redoLastUndo(history: History): Promise<UndoResult> {
  return reporting(history, new Report("redo"), async (report) => {
    const undo = history.redoStack.top();
    if (!undo) return;
    for (const request of undo.requests.toReversed().map(readRequest)) {
      const { logs, undone } = request;
      // Its logs may have been pruned since.
      if (logs.length === 0) continue;
      const known = undone.filter(({ after }) => !sameState(after, UNSEEN));
      const changes = known.map(({ path, before, after }) => ({ path, before: after, after: before })).reverse();
      await revertRequest({ ...request, changes }, history.workspace, report);
      for (const log of logs) log.append({ type: "redone" });
    }
    history.redoStack.pop();
  });
}

async function reporting(history: History, report: Report, work: (report: Report) => Promise<void>) {
  if (statsOf(history.folder)) await history.exclusively(() => work(report));
  return report.result();
}

async function revertRequest(request: RecordedRequest, workspace: Workspace, report: Report): Promise<void> {
  report.begin(request);
  // What the request made goes first, from the inside out. What it removed then comes back, from the outside in.
  const paths = [...byPath(request.changes)].sort(([one], [other]) => (one < other ? -1 : 1));
  const older = paths.filter(([, [first]]) => first.before.kind !== "absent");
  const isRespelt = respellingOf(
    older.map(([name]) => name),
    workspace,
  );
  const made = paths.filter(([name, [first]]) => first.before.kind === "absent" && !isRespelt(name)).reverse();
  const inPlace = older.length >= IN_PLACE_FROM;
  if (inPlace) request.logs.at(-1)?.append({ type: "overwriting" });
  const reverter = new PathReverter(request, workspace, inPlace);
  await eachUnderLock([...made, ...older], workspace, async (name, steps) => {
    const reason = await reverter.revert(steps, () => report.restore(name, steps)).catch(messageOf);
    if (reason) report.keep(name, steps, reason, findCopyPath(request.logs, steps[0].before));
  });
}

/** Takes turns with other instances' edits. Neighbours share a lock, since taking one lists the whole folder. */
async function eachUnderLock<Value>(
  paths: readonly [name: string, value: Value][],
  workspace: Workspace,
  work: (name: string, value: Value) => Promise<void>,
): Promise<void> {
  const groups: { folder: string; paths: [string, Value][] }[] = [];
  for (const path of paths) {
    const folder = dirname(resolve(workspace.root, path[0]));
    const last = groups.at(-1);
    if (last?.folder === folder) last.paths.push(path);
    else groups.push({ folder, paths: [path] });
  }
  for (const { folder, paths } of groups) {
    await withFolderLocks([folder], async () => {
      for (const [name, value] of paths) await work(name, value);
    });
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
