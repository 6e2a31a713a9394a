import { unlessAborted } from "../async/watchdog.js";
import { ToolError } from "../errors.js";
import { usesNativeTools } from "../models/model.js";
import { type Access, type Advice, isChange } from "../permissions/gate.js";
import { isRecord } from "../protocol/call.js";
import type { ReadyTool } from "../toolkit/registry.js";
import type { ToolContext } from "../toolkit/tool.js";
import { argumentsFor } from "../toolkit/tool-arguments.js";
import type { Interceptor, ProposedCall } from "./interceptor.js";

/** The call was not allowed to run. */
export class Refusal extends ToolError {}

export interface Prepared {
  proposed: ProposedCall;
  /** For `execute`: the very value that `access` was given. */
  args: unknown;
  advice: Advice | undefined;
  notes: string[];
}

/** Brings a call to where permission can be decided: validated, with its accesses, and past the interceptors. */
export async function prepare(
  ready: ReadyTool,
  { id, args: written }: { id: string; args: Record<string, unknown> },
  context: ToolContext,
  interceptors: readonly Interceptor[],
): Promise<Prepared> {
  const { tool, identity } = ready;
  const { signal, workspace, agent } = context;
  const native = usesNativeTools(agent.model, agent.options.nativeTools);
  const propose = async (given: Record<string, unknown>): Promise<Pick<Prepared, "proposed" | "args">> => {
    const args = await unlessAborted(argumentsFor(tool, given, native), signal);
    const declared = tool.access?.(args, context) ?? accessByArguments(ready, given);
    const accesses = await unlessAborted(Promise.resolve(declared), signal);
    const call = { id, tool: identity, accesses, root: workspace.root, context, signal };
    return { args, proposed: { ...call, args: isRecord(args) ? args : given } };
  };

  let prepared: Prepared = { ...(await propose(written)), advice: undefined, notes: [] };
  for (const intercept of interceptors) {
    const { refusal, args, advice, note } =
      (await unlessAborted(Promise.resolve(intercept(prepared.proposed)), signal)) ?? {};
    if (refusal !== undefined) throw new Refusal(refusal);
    if (args) prepared = { ...prepared, ...(await propose(args)) };
    if (advice && prepared.advice?.decision !== "ask") prepared.advice = advice;
    if (note) prepared.notes.push(note);
  }
  return prepared;
}

function accessByArguments({ tool }: ReadyTool, args: Record<string, unknown>): Access[] {
  if (!isChange(tool.effect)) return [];
  return [{ kind: "action", description: `Use ${tool.name}`, detail: JSON.stringify(args, null, 2) }];
}
