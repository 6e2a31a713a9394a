import { existsSync } from "node:fs";
import type { Interception, ProposedCall } from "../calls/interceptor.js";
import { asChange, mayChangeFiles, type PermittedCall } from "../calls/middleware.js";
import { Refusal } from "../calls/prepare.js";
import { messageOf } from "../errors.js";
import { isRecord } from "../protocol/call.js";
import type { ToolResult } from "../toolkit/tool.js";
import { unifiedDiff } from "../workspace/line-diff.js";
import { tryReadTextFile } from "../workspace/text-file.js";
import { fitsCondition } from "./condition.js";
import type { HookEvent } from "./hook.js";
import type { HookOutput } from "./run-hook.js";
import { all, type Runner } from "./runner.js";
import { rewritten, type ToolUse, toolUsesOf } from "./tool-uses.js";
import { fitted, say } from "./words.js";

/** Runs the PreToolUse hooks. A refusal wins over a question, and that over an approval. */
export async function beforeCall(runner: Runner, call: ProposedCall): Promise<Interception> {
  const { room } = call.context;
  const uses = toolUsesOf(call);
  const byUse: HookOutput[][] = [];
  for (const use of uses) byUse.push(await runFor(runner, "PreToolUse", call, use));
  const outputs = byUse.flat();
  const objections = [...all(outputs, "block"), ...all(outputs, "stop")];
  if (objections.length > 0) return { refusal: say("refused", { reason: fitted(objections, room) }) };

  const updated = outputs.findLast(({ updatedInput }) => updatedInput)?.updatedInput;
  const [only] = uses.length === 1 ? uses : [];
  const args = updated && only && rewritten(call, only, updated);
  if (updated && !args) return { refusal: say("cannot-rewrite") };
  const decided = (some: HookOutput[], decision: string) =>
    some.find(({ permission }) => permission?.decision === decision)?.permission;
  const allowed = byUse.every((some) => decided(some, "allow")) ? decided(outputs, "allow") : undefined;
  return { args, advice: decided(outputs, "ask") ?? allowed, note: feedbackOf(all(outputs, "context"), room) };
}

/** Runs the call, and then its PostToolUse or PostToolUseFailure hooks. */
export async function afterCall(
  runner: Runner,
  call: PermittedCall,
  next: () => Promise<ToolResult>,
): Promise<ToolResult> {
  const { context, signal } = call;
  const started = Date.now();
  const result = await next().catch((error): ToolResult => {
    // A refusal or an interrupt is not the tool's failure, and keeps its own status.
    if (signal.aborted || error instanceof Refusal) throw error;
    return { text: messageOf(error), failed: true };
  });
  const event = result.failed ? "PostToolUseFailure" : "PostToolUse";
  // A formatter has no use for a file that was deleted.
  const uses = toolUsesOf(call).map((use) =>
    result.failed || !isGone(use) ? use : { ...use, names: [call.tool.name] },
  );
  if (signal.aborted || !uses.some((use) => runner.select(event, use.names).length > 0)) return result;

  const duration_ms = Date.now() - started;
  const runAll = async (): Promise<HookOutput[]> => {
    const outputs: HookOutput[] = [];
    for (const use of uses)
      outputs.push(...(await runFor(runner, event, call, use, { ...outcomeOf(result, use), duration_ms })));
    return outputs;
  };
  const accesses = call.accesses.filter((access) => access.kind === "write");
  const before = accesses.map(({ path }) => ({ path, text: tryReadTextFile(path)?.text }));
  const tool = { name: "hook", effect: "execute" } as const;
  const outputs = await (mayChangeFiles(call) ? asChange({ tool, accesses, context, signal }, runAll) : runAll());

  const text = replacementIn(outputs) ?? result.text;
  const changes = before.map(({ path, text }) => describeChange(path, text, call, result.shownInView));
  const feedback = feedbackOf([...all(outputs, "block"), ...all(outputs, "context")], context.room);
  return { ...result, text: [text, ...changes, feedback].filter(Boolean).join("\n") };
}

async function runFor(runner: Runner, event: HookEvent, call: ProposedCall, use: ToolUse, fields = {}) {
  const { agent, workspace, environment } = call.context;
  const hooks = runner.select(event, use.names).filter((hook) => fitsCondition(hook.if, use, workspace));
  const input = {
    tool_name: use.names[0],
    jeeves_tool_name: call.tool.name,
    tool_input: use.input,
    tool_use_id: call.id,
  };
  const outputs = await runner.run(
    hooks,
    { ...input, ...fields },
    { agent, environment, root: call.root, signal: call.signal },
  );
  for (const reason of all(outputs, "stop")) agent.stop(reason);
  return outputs;
}

function isGone({ input: { file_path } }: ToolUse): boolean {
  return typeof file_path === "string" && !existsSync(file_path);
}

function outcomeOf({ text, failed }: ToolResult, { names, input }: ToolUse): object {
  if (failed) return { error: text, is_interrupt: false };
  const own = names[0] === "Bash" ? { stdout: text, stderr: "", interrupted: false } : { filePath: input.file_path };
  return { tool_response: { success: true, text, ...own } };
}

function replacementIn(outputs: readonly HookOutput[]): string | undefined {
  const output = outputs.findLast(({ updatedOutput }) => updatedOutput !== undefined)?.updatedOutput;
  if (output === undefined || typeof output === "string") return output;
  return isRecord(output) && "stdout" in output
    ? [output.stdout, output.stderr].filter(Boolean).join("\n")
    : JSON.stringify(output);
}

/** An open file shows its own changes. */
function describeChange(path: string, before: string | undefined, { context }: PermittedCall, isOpen = false): string {
  const after = tryReadTextFile(path)?.text;
  if (after === before) return "";
  const name = context.workspace.display(path);
  if (isOpen || !context.mayRead(path)) return say("changed", { name });
  return say("changed-with-diff", { name, diff: fitted([unifiedDiff(name, before, after)], context.room) });
}

function feedbackOf(texts: readonly string[], room: number): string | undefined {
  return texts.length > 0 ? say("feedback", { text: fitted(texts, room) }) : undefined;
}
