import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { UsageError } from "../../src/errors.js";
import type { AgentEvent, RunResult } from "../../src/events/events.js";
import { commandEnvironment } from "../../src/permissions/environment.js";
import type { Task } from "./task.js";

const TEST_TIMEOUT_MS = 600_000;

export type Attempt = RunResult & { solved: boolean };

/** Gives a copy of the project to the built command, and tests what it leaves. `flags` go to the command. */
export async function attempt(task: Task, flags: readonly string[]): Promise<Attempt> {
  const scratch = mkdtempSync(join(tmpdir(), "jeeves-solve-"));
  const copy = (name: string): string => {
    cpSync(join(task.folder, "project"), join(scratch, name), { recursive: true });
    return join(scratch, name);
  };
  try {
    if (passes(task, copy("before")))
      throw new UsageError(`Task ${task.name}: its test passes before any work is done.`);
    const cwd = copy("project");
    const result = await runJeeves(["--max-steps", "50", ...flags, "--", task.task], cwd, join(scratch, "state"));
    return { ...result, solved: passes(task, cwd) };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

async function runJeeves(args: string[], cwd: string, state: string): Promise<RunResult> {
  const child = spawn(process.execPath, [resolve("dist/jeeves.js"), "-p", "--json", "--mode", "yolo", ...args], {
    cwd,
    env: { ...process.env, XDG_STATE_HOME: state },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const closed = once(child, "close");
  let result: RunResult | undefined;
  for await (const line of createInterface(child.stdout)) {
    const event: AgentEvent = JSON.parse(line);
    if (event.type === "run_end") result = event;
  }
  await closed;
  if (!result) throw new UsageError("Jeeves did not start a run. Fix what it reported above.");
  return result;
}

function passes({ folder, test: [program = "", ...args] }: Task, cwd: string): boolean {
  if (existsSync(join(folder, "checks"))) cpSync(join(folder, "checks"), cwd, { recursive: true });
  const env = commandEnvironment(process.env);
  const { status, error } = spawnSync(program, args, { cwd, env, stdio: "ignore", timeout: TEST_TIMEOUT_MS });
  if (error && !error.message.includes("ETIMEDOUT")) throw new UsageError(`The test cannot start: ${error.message}`);
  return status === 0;
}
