import { dirname, resolve } from "node:path";
import { mapBounded } from "../async/map-bounded.js";
import { messageOf } from "../errors.js";
import type { Workspace } from "../workspace/workspace.js";
import { type FileState, inspect, sameState, statsOf, UNSEEN } from "./file-state.js";
import type { History } from "./history.js";
import { Report, type UndoResult } from "./report.js";
import { byPath, type Change, findCopy, type RecordedRequest, readRequest } from "./request-log.js";
import { restore } from "./restore.js";

const IN_GIT = /(^|[\\/])\.git($|[\\/])/i;
const FILES_AT_ONCE = 8;

type Steps = readonly [Change, ...Change[]];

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
    for (const { logs, text, undone } of undo.requests.toReversed().map(readRequest)) {
      // Its logs may have been pruned since.
      if (logs.length === 0) continue;
      const known = undone.filter(({ after }) => !sameState(after, UNSEEN));
      const changes = known.map(({ path, before, after }) => ({ path, before: after, after: before })).reverse();
      await revertRequest({ logs, text, changes, undone: [], incomplete: false }, history.workspace, report);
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
  const revert = async ([name, steps]: [string, Steps]): Promise<void> => {
    // Not `workspace.resolve`: a folder of the project may be called `~`.
    const path = resolve(workspace.root, name);
    const onRestored = (): void => report.restore(name, steps);
    const reason = await revertPath(path, steps, request, workspace, onRestored).catch(messageOf);
    if (reason) report.keep(name, steps, reason, findCopy(request.logs, steps[0].before)?.path);
  };
  // What the request made goes first, from the inside out. What it removed then comes back, from the outside in.
  const paths = [...byPath(request.changes)].sort(([one], [other]) => (one < other ? -1 : 1));
  const older = paths.filter(([, [first]]) => first.before.kind !== "absent");
  const isRespelt = respellingOf(
    older.map(([name]) => name),
    workspace,
  );
  const made = paths.filter(([name, [first]]) => first.before.kind === "absent" && !isRespelt(name)).reverse();
  for (const entry of [...made, ...older.filter((entry) => !isIndependent(entry))]) await revert(entry);
  await mapBounded(older.filter(isIndependent), FILES_AT_ONCE, revert);
}

/** Whether the path was only ever a file with one name, so that no other path depends on it. */
function isIndependent([, steps]: [string, Steps]): boolean {
  const isPlain = (state: FileState): boolean => state.kind === "absent" || (state.kind === "file" && !state.inode);
  return steps.every(({ before, after }) => isPlain(before) && isPlain(after));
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
  steps: Steps,
  { logs }: RecordedRequest,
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
  const bytes = findCopy(logs, target)?.bytes;
  if (target.kind === "unknown" || (target.kind === "file" && !bytes)) return "there is no copy of what was there";
  const failure = await restore(path, current, target, bytes);
  if (failure) return failure;
  onRestored();
  return sameState(target, original) ? undefined : "someone else changed it too, so only the later changes were undone";
}
