import { Watchdog } from "../async/watchdog.js";
import { messageOf } from "../errors.js";
import { cutMiddle } from "../text/shorten.js";
import type { Launch } from "./child.js";
import { type Confinement, startChild } from "./start-child.js";

/** Of longer output, the start and the end are kept. */
const LONGEST_OUTPUT = 4_000_000;

export interface CommandOptions {
  timeoutMs: number;
  signal: AbortSignal;
  input?: string;
  /** The one folder that it may write in. */
  sandbox?: Confinement;
  onOutput?(text: string): void;
}

export interface CommandResult {
  /** Undefined when it was stopped or could not be started. */
  exitCode: number | undefined;
  timedOut: boolean;
  stdout: string;
  stderr: string;
}

/** Runs a program to its end, or stops it with all that it started. It never throws. */
export async function runCommand(launch: Launch, options: CommandOptions): Promise<CommandResult> {
  const { timeoutMs, signal, input = "", sandbox, onOutput } = options;
  const result: CommandResult = { exitCode: undefined, timedOut: false, stdout: "", stderr: "" };
  const watchdog = new Watchdog(signal);
  try {
    const child = await startChild(launch, sandbox);
    for (const stream of ["stdout", "stderr"] as const) {
      child.process[stream]?.on("data", (text: string) => {
        result[stream] += text;
        if (result[stream].length > 2 * LONGEST_OUTPUT)
          result[stream] = cutMiddle(result[stream], LONGEST_OUTPUT, () => "…");
        onOutput?.(text);
      });
    }
    child.process.stdin?.end(input);
    child.process.once("exit", () => watchdog.release());
    watchdog.expect(timeoutMs, () => "timeout");
    if (signal.aborted) void child.stop();
    watchdog.signal.addEventListener("abort", () => void child.stop());
    const exitCode = await child.ended;
    const stopped = watchdog.signal.aborted;
    return stopped ? { ...result, timedOut: !signal.aborted } : { ...result, exitCode };
  } catch (error) {
    return { ...result, stderr: messageOf(error) };
  } finally {
    watchdog.release();
  }
}
