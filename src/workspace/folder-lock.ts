import { existsSync, lstatSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { isLeftover, temporaryPath } from "./temporary-files.js";

const LOCK_NAME = /^\.jeeves-.*\.lock$/;
/** No write takes this long. An older lock belongs to a process that is suspended, or died on another machine. */
const STALE_MS = 20_000;
const LONGEST_PAUSE_MS = 40;

/** Runs `work` while no other Jeeves changes a file in `folders`, which are real paths. */
export async function withFolderLocks<Result>(
  folders: readonly string[],
  work: () => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const locks: (string | undefined)[] = [];
  try {
    // Taken in one order by all, they cannot deadlock.
    for (const folder of [...new Set(folders)].sort()) locks.push(await lock(folder, signal));
    return await work();
  } finally {
    for (const path of locks) if (path) rmSync(path, { force: true });
  }
}

/**
 * Each contender makes a file of its own and then looks for others, so of any two at least one backs off. Unlike a
 * single shared lock file, this needs no takeover after a crash, in which two could win.
 */
async function lock(folder: string, signal?: AbortSignal): Promise<string | undefined> {
  for (let attempt = 1; ; attempt++) {
    signal?.throwIfAborted();
    const path = temporaryPath(folder, ".lock");
    try {
      writeFileSync(path, "", { flag: "wx" });
      if (!hasRival(folder, path)) return path;
    } catch {
      // The folder is missing, read-only or full. The write may still work, and makes its own check.
      return existsSync(path) ? path : undefined;
    }
    rmSync(path, { force: true });
    await sleep(Math.random() * Math.min(2 ** attempt, LONGEST_PAUSE_MS));
  }
}

function hasRival(folder: string, own: string): boolean {
  // Both times come from the disk's clock, which on a network is not this machine's.
  const timeOf = (path: string): number => lstatSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return otherLocks(folder, own).some((path) => Math.abs(timeOf(own) - timeOf(path)) < STALE_MS);
}

/** Those of processes that were killed are removed. */
function otherLocks(folder: string, own: string): string[] {
  const names = readdirSync(folder).filter((name) => LOCK_NAME.test(name) && name !== basename(own));
  const dead = names.filter(isLeftover);
  for (const name of dead) rmSync(join(folder, name), { force: true });
  return names.filter((name) => !dead.includes(name)).map((name) => join(folder, name));
}
