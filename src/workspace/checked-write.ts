import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { ifPresent } from "../errors.js";
import { isCutOff, whenSaved } from "./half-saved.js";
import { keepsChange, mergeChanges } from "./merge-lines.js";
import { replaceFile } from "./replace-file.js";
import { stampOf, statFile } from "./text-file.js";

/** A file that someone else saved this recently may be in the middle of another save. */
const BUSY_MS = 2000;
/** How long such a save is given to finish. */
const SETTLE_MS = 30;
const MAX_MERGES = 500;
const NOTHING = Buffer.alloc(0);

/** `changed`: the file did not hold `before`, and nothing was written. `overwritten`: another save undid the write. */
export type WriteOutcome = "written" | "changed" | "overwritten";

/** A save that went to the old file, which the editor had opened before it was replaced. */
interface MissedSave {
  base: Buffer;
  saved: Buffer;
}

/** By path: the stamp of this process's last write, and until when the file counts as busy. */
const history = new Map<string, { stamp: string | undefined; busyUntil: number }>();

/**
 * Changes a file from `before` (undefined if there is none) to `after`, and loses no save by an editor, which takes no
 * locks. The file is compared at the last moment, and a save that was under way even then is found afterwards.
 */
export async function checkedWrite(path: string, before: Buffer | undefined, after: Buffer): Promise<WriteOutcome> {
  const missed = await writeOver(path, before, after);
  if (!missed) return "changed";
  for (let tries = 0; missed[0] && tries < MAX_MERGES; tries++) {
    const { base, saved } = missed[0];
    const now = await whenSaved(() => readFile(path), base);
    // Where the two clash, the user's latest save stands.
    const merged = now && (mergeChanges(base, saved, now) ?? (now.equals(after) ? saved : now));
    const more = merged === now && now ? [] : await writeOver(path, now, merged ?? saved);
    if (more) missed.splice(0, 1, ...more);
  }
  const now = await whenSaved(() => readFile(path), after);
  return now && (now.equals(after) || keepsChange(before ?? NOTHING, after, now)) ? "written" : "overwritten";
}

/** Undefined if the file does not hold `before`. */
async function writeOver(path: string, before: Buffer | undefined, after: Buffer): Promise<MissedSave[] | undefined> {
  const busy = isBusy(path);
  // Windows cannot replace a file that is open, so there no save can miss.
  const old = process.platform === "win32" ? undefined : ifPresent(() => openSync(path, "r"));
  try {
    const busyUntil = history.get(path)?.busyUntil ?? 0;
    const written = await replaceFile(path, after, () => holds(path, before, old), Date.now() >= busyUntil);
    history.set(
      path,
      written ? { busyUntil, stamp: stampAt(path) } : { busyUntil: Date.now() + BUSY_MS, stamp: undefined },
    );
    if (!written) return undefined;
    if (busy) await sleep(SETTLE_MS);
    if (!before || old === undefined || fstatSync(old).nlink > 0) return [];
    const saved = await whenSaved(() => readWhole(old), before);
    return saved.equals(before) || saved.equals(after) || isCutOff(saved, before) ? [] : [{ base: before, saved }];
  } finally {
    if (old !== undefined) closeSync(old);
  }
}

/** Ends with a `stat`, so that the rename follows within microseconds however large the file is. */
function holds(path: string, bytes: Buffer | undefined, descriptor: number | undefined): boolean {
  const stamp = descriptor === undefined ? stampAt(path) : stampOf(fstatSync(descriptor, { bigint: true }));
  const now = readFile(path);
  return (now && bytes ? now.equals(bytes) : now === bytes) && stampAt(path) === stamp;
}

function isBusy(path: string): boolean {
  const stats = statFile(path, path);
  const last = history.get(path);
  const savedJustNow = stats && stampOf(stats) !== last?.stamp && Date.now() - Number(stats.mtimeMs) < BUSY_MS;
  if (last && savedJustNow) last.busyUntil = Date.now() + BUSY_MS;
  return savedJustNow || Date.now() < (last?.busyUntil ?? 0);
}

/** From the start, wherever an earlier read has left the descriptor. */
function readWhole(descriptor: number): Buffer {
  const buffer = Buffer.alloc(fstatSync(descriptor).size);
  return buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, 0));
}

function readFile(path: string): Buffer | undefined {
  return statFile(path, path) && ifPresent(() => readFileSync(path));
}

function stampAt(path: string): string | undefined {
  const stats = statFile(path, path);
  return stats && stampOf(stats);
}
