import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { JOB_VARIABLE } from "../shell/supervisor.js";

const HAS_PROC = process.platform === "linux";

/** Finds the living processes of one job, without its supervisor. Make it before the job starts. */
export class ProcessFamily {
  readonly #tag: string;
  /** Leaving these out keeps a look-up cheap on a busy machine. */
  readonly #older = new Set(HAS_PROC ? readdirSync("/proc") : []);

  constructor(tag: string) {
    this.#tag = `${JOB_VARIABLE}=${tag}`;
  }

  members(leader: number): number[] {
    if (!HAS_PROC) return groupMembers(leader);
    return readdirSync("/proc")
      .filter((name) => !this.#older.has(name))
      .map(Number)
      .filter((pid) => pid !== leader && this.#belongs(pid, leader));
  }

  #belongs(pid: number, leader: number): boolean {
    const stat = procFile(pid, "stat") ?? "";
    const [state, parent, , session] = stat.slice(stat.lastIndexOf(")") + 2).split(" ");
    if (state === "Z") return false;
    if (procFile(pid, "environ")?.includes(this.#tag)) return true;
    const isWatchdog = Number(parent) === leader && procFile(pid, "cmdline") === procFile(leader, "cmdline");
    return Number(session) === leader && !isWatchdog;
  }
}

/** Undefined when the process has gone or is another user's. */
export function procFile(pid: number, name: string): string | undefined {
  try {
    return readFileSync(`/proc/${pid}/${name}`, "latin1");
  } catch {
    return undefined;
  }
}

function groupMembers(leader: number): number[] {
  const table = spawnSync("/bin/ps", ["-A", "-o", "pid=,ppid=,pgid="], { encoding: "utf8" }).stdout ?? "";
  const group = table
    .split("\n")
    .map((row) => row.trim().split(/\s+/, 3).map(Number))
    .filter(([pid, , pgid]) => pgid === leader && pid !== leader);
  // The supervisor's first child is its watchdog.
  const watchdog = group.find(([, parent]) => parent === leader);
  return group.filter((row) => row !== watchdog).map(([pid]) => Number(pid));
}
