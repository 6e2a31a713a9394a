import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { hasCode, UsageError } from "../errors.js";
import { isAlive } from "../workspace/is-alive.js";

const LOCK = "lock";

/** Keeps two processes from writing one run. A dead process's lock is taken over. Returns the function that unlocks. */
export function lockRun(folder: string, id: string): () => void {
  const path = join(folder, LOCK);
  const mine = `${process.pid} ${hostname()}`;
  for (let attempt = 0; ; attempt++) {
    try {
      writeFileSync(path, mine, { flag: "wx", mode: 0o600 });
      return () => rmSync(path, { force: true });
    } catch (error) {
      if (!hasCode(error, "EEXIST") || attempt > 2) throw error;
    }
    const holder = holderOf(folder);
    if (holder?.isLocal && holder.pid !== process.pid && isAlive(holder.pid)) {
      throw new UsageError(
        `Run ${id} is open in process ${holder.pid}. End that first, or if it is not Jeeves, delete ${path}.`,
      );
    }
    rmSync(path, { force: true });
  }
}

/** Whether any process may have the run open: this one, another, or one on a machine that shares the folder. */
export function mayBeOpen(folder: string): boolean {
  const holder = holderOf(folder);
  return holder !== undefined && (!holder.isLocal || isAlive(holder.pid));
}

function holderOf(folder: string): { pid: number; isLocal: boolean } | undefined {
  try {
    const [pid, host] = readFileSync(join(folder, LOCK), "utf8").split(" ");
    return { pid: Number(pid), isLocal: host === hostname() };
  } catch (error) {
    if (hasCode(error, "ENOENT", "ENOTDIR")) return undefined;
    throw error;
  }
}
