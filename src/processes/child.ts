import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { constants } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";

const WINDOWS = process.platform === "win32";
const LIFELINE = 3;
/** How long a process that escaped the watchdog may hold the output open. */
const DRAIN_MS = 2000;

/**
 * Becomes the program, after leaving a watchdog in its process group. When descriptor 3 closes, on purpose or because
 * Jeeves died, the watchdog kills the group, and whatever left the group but still carries the tag. A line on the
 * descriptor dismisses it.
 */
const WATCHED = `
( (
  PATH=/usr/bin:/bin:$PATH
  read -r _ <&3 && exit
  kill -KILL $(grep -las "JEEVES_CHILD=$1" /proc/[0-9]*/environ | cut -d/ -f3) 0
) >/dev/null 2>&1 4>&- & )
export JEEVES_CHILD=$1
[ -z "$2" ] || exec 2>&1
shift 2
exec "$@" 3<&-`;

export interface Launch {
  program: string;
  args: readonly string[];
  cwd: string;
  env: Readonly<Record<string, string>>;
  /** Sends errors to the standard output, so that the two keep their order. Windows cannot. */
  merged?: boolean;
  /** Opens Node's message channel. */
  ipc?: boolean;
  /** What the program leaves running when it exits by itself, such as a sound that still plays, lives on. */
  keepBackground?: boolean;
}

/** A program that takes everything it started with it when it ends, is stopped, or loses Jeeves. */
export class Child {
  readonly process: ChildProcess;
  /** The exit code, or 128 plus the signal, once the output has been read. */
  readonly ended: Promise<number>;

  constructor({ program, args, cwd, env, merged, ipc, keepBackground }: Launch) {
    const channel = ipc ? (["ipc"] as const) : [];
    this.process = WINDOWS
      ? spawn(program, args, { cwd, env, windowsHide: true, stdio: ["pipe", "pipe", "pipe", ...channel] })
      : spawn("/bin/sh", ["-c", WATCHED, "sh", randomUUID(), merged ? "merged" : "", program, ...args], {
          cwd,
          env,
          detached: true,
          stdio: ["pipe", "pipe", "pipe", "pipe", ...channel],
        });
    this.process.stdout?.setEncoding("utf8");
    this.process.stderr?.setEncoding("utf8");
    // A program need not read its input.
    this.process.stdin?.on("error", () => {});
    this.ended = this.#end(keepBackground);
  }

  async stop(): Promise<void> {
    const { pid, exitCode } = this.process;
    this.keepAlive(true);
    if (WINDOWS && exitCode === null) spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"], { windowsHide: true });
    else this.process.kill("SIGKILL");
    await this.ended.catch(() => {});
  }

  /** Whether the child keeps Jeeves from exiting. */
  keepAlive(alive: boolean): void {
    for (const handle of [
      this.process,
      this.process.channel,
      ...this.process.stdio.filter((stream) => !stream?.destroyed),
    ]) {
      if (handle && "ref" in handle) (handle as Pick<ChildProcess, "ref" | "unref">)[alive ? "ref" : "unref"]();
    }
  }

  async #end(keepBackground = false): Promise<number> {
    const child = this.process;
    const closed = new Promise((resolve) => child.once("close", resolve));
    const code = await new Promise<number>((resolve, reject) => {
      child.on("error", reject);
      child.once("exit", (status, signal) => resolve(status ?? 128 + constants.signals[signal ?? "SIGKILL"]));
    });
    const lifeline = WINDOWS ? undefined : child.stdio[LIFELINE];
    // Half-closed, it closes for good only when the watchdog has done its work.
    if (lifeline && "end" in lifeline) lifeline.on("error", () => {}).end(keepBackground && !child.killed ? "\n" : "");
    await Promise.race([closed, sleep(DRAIN_MS, undefined, { ref: false })]);
    for (const stream of child.stdio) stream?.destroy();
    return code;
  }
}
