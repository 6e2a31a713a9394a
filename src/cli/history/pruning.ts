import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { JeevesError, messageOf } from "../../errors.js";
import { lockRun } from "../../runs/run-lock.js";
import { RECORDS, STATE } from "../../runs/saved-run.js";
import type { SavedRuns } from "../../runs/saved-runs.js";
import { projectFolder, projectFolders, requestFolders } from "../../undo/folders.js";
import { RequestLog } from "../../undo/request-log.js";
import { undoDirectory } from "../../undo/undo.js";
import { namesIn } from "../../workspace/folders.js";
import { isOpen, savedRuns } from "./runs.js";

const DAY_MS = 24 * 60 * 60 * 1000;

/** A folder that can be deleted by itself. */
export interface StoredItem {
  path: string;
  /** Returns false if a process has opened it meanwhile. */
  remove(): boolean;
}

/** For the setting `storage.keep_days`. A failure is no reason not to start. */
export function pruneAtStart(days: number, warn: (text: string) => void): void {
  try {
    for (const item of Object.values(expiredItems(days)).flat()) item.remove();
  } catch (error) {
    warn(`Old runs could not be deleted: ${messageOf(error)}`);
  }
}

/** The runs and the undo data that were last used over `days` ago, but for open runs and their projects' undo data. */
export function expiredItems(days: number): Record<"runs" | "undo", StoredItem[]> {
  const runs = savedRuns();
  const cutoff = Date.now() - days * DAY_MS;
  const isOld = (folder: string, ...files: string[]): boolean => lastWritten(folder, files) <= cutoff;
  const ids = namesIn(runs.folder);
  const open = ids.filter(isOpen);
  const oldRuns = ids.filter((id) => !open.includes(id) && isOld(join(runs.folder, id), STATE, RECORDS));
  const inUse = open.flatMap((id) => projectOf(runs, id) ?? []).map((root) => projectFolder(undoDirectory(), root));
  const undo = projectFolders(undoDirectory()).flatMap((project) => {
    const logs = requestFolders(project);
    const old = logs.filter((folder) => isOld(folder, "log.jsonl"));
    // A run whose folder has moved keeps its records under the new name.
    const hasOpenOwner = (folder: string): boolean => open.includes(new RequestLog(folder).owner()?.run ?? "");
    const expired = old.length === logs.length && (logs.length > 0 || isOld(project)) ? [project] : old;
    return expired.length === 0 || inUse.includes(project) || logs.some(hasOpenOwner) ? [] : expired;
  });
  return {
    runs: oldRuns.map((id) => ({ path: join(runs.folder, id), remove: () => removeRun(join(runs.folder, id), id) })),
    undo: undo.map((path) => ({ path, remove: () => removeFolder(path) })),
  };
}

/** The folder's own time counts only when it has none of `files`, since opening a run changes it. */
function lastWritten(folder: string, files: readonly string[]): number {
  const timeOf = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return Number.POSITIVE_INFINITY;
  return Math.floor(Math.max(0, ...files.map((file) => timeOf(join(folder, file)))) || timeOf(folder));
}

function projectOf(runs: SavedRuns, id: string): string | undefined {
  try {
    return runs.read(id).cwd;
  } catch (error) {
    if (error instanceof JeevesError) return undefined;
    throw error;
  }
}

/** The lock keeps others from opening it, and without its state a half-deleted run is not listed. */
function removeRun(folder: string, id: string): boolean {
  try {
    lockRun(folder, id);
  } catch {
    return false;
  }
  rmSync(join(folder, STATE), { force: true });
  return removeFolder(folder);
}

function removeFolder(path: string): true {
  rmSync(path, { recursive: true, force: true });
  return true;
}
