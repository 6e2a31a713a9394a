import { asChange } from "../calls/middleware.js";
import type { Review, ReviewContext } from "../calls/reviewer.js";
import { type CommandResult, runCommand } from "../processes/run-command.js";
import { shellCommand } from "../processes/shell-command.js";
import { fenced } from "../text/fence.js";
import { oneLine } from "../text/shorten.js";
import { isCheckDue, notePassed } from "./changes.js";
import { excerpt } from "./excerpt.js";
import type { CheckOptions } from "./options.js";
import { say } from "./words.js";

const LONGEST_OUTPUT = 8000;
/** What a shell gives for a program that is missing or cannot be run. */
const NOT_STARTED = [126, 127];
/** Each one costs the whole time limit. */
const MAX_TIMEOUTS = 2;

/** Runs the check if it is due. To the user it appears as a call of a tool named `check`. */
export async function runCheck(check: Required<CheckOptions>, context: ReviewContext): Promise<Review | undefined> {
  if (!(await isCheckDue(check.command, context))) return undefined;
  const { agent, signal, rejections } = context;
  const { command } = check;
  const call = { id: `${context.step}.check`, tool: "check" };
  agent.emit({ type: "call_start", ...call, args: { command }, summary: oneLine(command, 200) });
  const result = await execute(check, context, (text) => agent.emit({ type: "call_progress", id: call.id, text }));
  const { exitCode, timedOut } = result;
  const output = excerpt(result.stdout + result.stderr, Math.min(LONGEST_OUTPUT, context.room / 2));
  const passed = exitCode === 0 && !signal.aborted;
  const seconds = check.timeoutMs / 1000;
  const started = timedOut || (exitCode !== undefined && !NOT_STARTED.includes(exitCode));
  const failure = timedOut
    ? `did not finish in ${seconds} seconds`
    : started
      ? `failed with exit code ${exitCode}`
      : "could not start";
  const outcome = signal.aborted ? "was interrupted" : passed ? "passed" : failure;
  const text = `The check ${outcome}.\n${output}`.trimEnd();
  agent.emit({ type: "call_end", ...call, status: passed ? "ok" : "failed", text, details: { exitCode } });
  signal.throwIfAborted();
  if (passed) return void notePassed(command, context);

  const failures = rejections + 1;
  const name = `The check \`${oneLine(command, 200)}\``;
  if (!started) agent.stop(`${name} could not start: ${oneLine(output, 300)}`);
  else if (failures >= check.maxFailures || (timedOut && failures >= MAX_TIMEOUTS)) {
    agent.stop(`${name} has not passed in ${failures} ${failures === 1 ? "round" : "rounds"}. It last ${failure}.`);
  }
  const values = { command: fenced(command), output: fenced(output), code: exitCode ?? "", seconds };
  return { feedback: say(timedOut ? "timed-out" : started ? "failed" : "not-started", values) };
}

function execute(
  { command, timeoutMs }: Required<CheckOptions>,
  context: ReviewContext,
  onOutput: (text: string) => void,
): Promise<CommandResult> {
  const { agent, workspace, environment, signal } = context;
  const launch = { ...shellCommand(command, environment), cwd: workspace.root, env: environment, merged: true };
  const sandbox =
    agent.options.toolSettings?.terminal?.sandbox === true
      ? { root: workspace.root, gate: agent.options.permissions }
      : undefined;
  return asChange({ tool: { name: "check", effect: "execute" }, context, signal }, () =>
    runCommand(launch, { timeoutMs, signal, sandbox, onOutput }),
  );
}
