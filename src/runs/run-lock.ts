import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { hasCode, UsageError } from "../errors.js";
import { isAlive } from "../workspace/is-alive.js";

/** Keeps two processes from writing one run. A dead process's lock is taken over. Returns the function that unlocks. */
export function lockRun(path: string, id: string): () => void {
  const mine = `${process.pid} ${hostname()}`;
  for (let attempt = 0; ; attempt++) {
    try {
      writeFileSync(path, mine, { flag: "wx", mode: 0o600 });
      return () => rmSync(path, { force: true });
    } catch (error) {
      if (!hasCode(error, "EEXIST") || attempt > 2) throw error;
    }
    const [pid, host] = readFileSync(path, "utf8").split(" ");
    if (Number(pid) !== process.pid && host === hostname() && isAlive(Number(pid))) {
      throw new UsageError(
        `Run ${id} is open in process ${pid}. End that first, or if it is not Jeeves, delete ${path}.`,
      );
    }
    rmSync(path, { force: true });
  }
}
