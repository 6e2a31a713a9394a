import { runCommand } from "../processes/run-command.js";
import { powershellCommand, shellCommand } from "../processes/shell-command.js";
import { isRecord, parseJson } from "../protocol/call.js";
import { oneLine } from "../text/shorten.js";
import type { Hook, HookEvent } from "./hook.js";

const DEFAULT_SECONDS = 600;
/** The user is waiting at these. */
const SHORTER_SECONDS: Partial<Record<HookEvent, number>> = { UserPromptSubmit: 30, SessionEnd: 1.5 };
const BLOCKING_EXIT_CODE = 2;
const DECISIONS = ["allow", "approve", "ask", "defer", "deny", "block"];
/** At these events, plain output is context for the model. */
const PRINTS_CONTEXT: readonly HookEvent[] = ["SessionStart", "UserPromptSubmit"];

/** What one hook said, by its exit code or in JSON. */
export interface HookOutput {
  /** Why it objects. */
  block?: string;
  /** For the model. */
  context?: string;
  permission?: { decision: "allow" | "ask"; reason: string };
  updatedInput?: Record<string, unknown>;
  updatedOutput?: unknown;
  /** Why the whole run must stop. */
  stop?: string;
  /** For the user. */
  warning?: string;
}

export interface HookPlace {
  cwd: string;
  projectRoot: string;
  environment: Readonly<Record<string, string>>;
}

/** The event goes to the command's standard input, and never into its text. */
export async function runHook(hook: Hook, input: object, place: HookPlace, signal: AbortSignal): Promise<HookOutput> {
  const { cwd, projectRoot } = place;
  const env = { ...place.environment, CLAUDE_PROJECT_DIR: projectRoot, JEEVES_PROJECT_DIR: projectRoot };
  const seconds = hook.timeout ?? SHORTER_SECONDS[hook.event] ?? DEFAULT_SECONDS;
  const { exitCode, timedOut, stdout, stderr } = await runCommand(
    { ...programOf(hook, env), cwd, env, keepBackground: true },
    { timeoutMs: seconds * 1000, signal, input: `${JSON.stringify(input)}\n` },
  );
  if (signal.aborted) return {};
  const name = `${hook.event} hook \`${oneLine(hook.command, 80)}\``;
  const json = timedOut ? undefined : parseJson(stdout.trim());
  const said = isRecord(json) ? outputOf(json, name) : undefined;
  if (exitCode === BLOCKING_EXIT_CODE) {
    const reason = isRecord(json) ? stderr : stderr.trim() || stdout;
    return { ...said, block: said?.block ?? (reason.trim() || `The ${name} objects.`) };
  }
  if (said) return said;
  if (exitCode === 0) return PRINTS_CONTEXT.includes(hook.event) ? { context: textOf(stdout) } : {};
  const how = exitCode === undefined ? "could not start" : `failed with exit code ${exitCode}`;
  const complaint = stderr.trim() ? `: ${oneLine(stderr, 300)}` : ".";
  const failure = timedOut ? `The ${name} timed out after ${seconds} seconds.` : `The ${name} ${how}${complaint}`;
  return hook.onFailure === "block" ? { block: failure } : { warning: failure };
}

function programOf({ command, args, shell }: Hook, env: Record<string, string>) {
  if (!args) return shell === "powershell" ? powershellCommand(command) : shellCommand(command, env);
  const filled = (word: string) => word.replace(/\$\{((?:CLAUDE|JEEVES)_PROJECT_DIR)\}/g, (_, name) => env[name] ?? "");
  return { program: filled(command), args: args.map(filled) };
}

function outputOf(json: Record<string, unknown>, name: string): HookOutput {
  const own = isRecord(json.hookSpecificOutput) ? json.hookSpecificOutput : {};
  const decision = textOf(own.permissionDecision ?? json.decision)?.toLowerCase();
  const reason = textOf(own.permissionDecisionReason) ?? textOf(json.reason);
  const output: HookOutput = {
    context: textOf(own.additionalContext),
    updatedInput: isRecord(own.updatedInput) ? own.updatedInput : undefined,
    updatedOutput: own.updatedToolOutput ?? own.updatedMCPToolOutput,
    stop: json.continue === false ? (textOf(json.stopReason) ?? `The ${name} stopped the run.`) : undefined,
    warning: textOf(json.systemMessage),
  };
  if (decision !== undefined && !DECISIONS.includes(decision)) {
    output.warning = `The ${name} gave the decision "${oneLine(decision, 40)}", which has no effect. Use allow, ask, deny or block.`;
  }
  if (decision === "deny" || decision === "block") output.block = reason ?? `The ${name} objects.`;
  // Jeeves cannot put a call off, and asking is the nearest thing to it.
  if (decision === "ask" || decision === "defer")
    output.permission = { decision: "ask", reason: reason ?? `the ${name} asks` };
  if (decision === "allow" || decision === "approve") output.permission = { decision: "allow", reason: reason ?? "" };
  return output;
}

function textOf(value: unknown): string | undefined {
  return (typeof value === "string" && value.trim()) || undefined;
}
