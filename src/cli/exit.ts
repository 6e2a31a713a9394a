import { constants } from "node:os";
import { hasCode, JeevesError, ToolError, UsageError } from "../errors.js";
import type { RunStatus } from "../events/events.js";
import { diskProblem } from "../workspace/disk-problem.js";
import { harmless } from "./display/harmless.js";

export const EXIT_CODES: Record<RunStatus | "usage", number> = {
  answered: 0,
  failed: 1,
  usage: 2,
  limit: 3,
  stuck: 3,
  interrupted: 130,
};

const GRACE_MS = 5000;

/**
 * Runs `work`, then ends the process with the code that it returns. A signal, a closed output or a stray error aborts
 * `stop` rather than killing the process, so that the `finally` blocks of `work` can end its child processes.
 */
export async function untilStopped(work: (stop: AbortSignal) => Promise<number>): Promise<never> {
  const stop = new AbortController();
  let verdict: (() => number) | undefined;
  const halt = (cause: () => number): void => {
    verdict ??= cause;
    stop.abort();
    setTimeout(() => process.exit(verdict?.()), GRACE_MS);
  };
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
    const code = 128 + constants.signals[name];
    process.on(name, () => (stop.signal.aborted && name === "SIGINT" ? process.exit(code) : halt(() => code)));
  }
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error) => halt(() => outputFailure(error)));
  }
  process.on("uncaughtException", (error) => halt(() => report(error)));
  const code = await work(stop.signal).catch((error) => (verdict ? EXIT_CODES.failed : report(error)));
  process.exitCode = verdict?.() ?? code;
  // Writes to a pipe are asynchronous, and `process.exit` would cut them short.
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))));
  process.exit();
}

/** Gives Ctrl+C another meaning than "stop". */
export function claimInterrupt(listener: () => void): void {
  process.removeAllListeners("SIGINT").on("SIGINT", listener);
}

/** Tells the user what went wrong, and returns the exit code. */
function report(error: unknown): number {
  process.stderr.write(`jeeves: ${harmless(explain(error))}\n`);
  return exitCodeOf(error);
}

export function exitCodeOf(error: unknown): number {
  return error instanceof UsageError ? EXIT_CODES.usage : EXIT_CODES.failed;
}

/** A reader that has had enough, such as `head`, is no error to report: 141 is what a shell gives for it. */
function outputFailure(error: unknown): number {
  return hasCode(error, "EPIPE", "EIO") ? 141 : report(error);
}

/** Only a fault in Jeeves itself comes with a stack trace. */
export function explain(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  const expected = error instanceof JeevesError || error instanceof ToolError || "syscall" in error;
  return expected ? (diskProblem(error) ?? error.message) : (error.stack ?? error.message);
}
