import { type Access, isChange, type ToolIdentity } from "../permissions/gate.js";
import type { AgentContext, ToolResult } from "../toolkit/tool.js";

export type Middleware = (call: PermittedCall, next: () => Promise<ToolResult>) => Promise<ToolResult>;

export interface PermittedCall {
  tool: ToolIdentity;
  accesses: readonly Access[];
  /** The root of the calling agent's workspace. A sub-agent's may differ from its parent's. */
  root: string;
  /** The id in the call's events. Absent for work that no reply asked for, such as a check. */
  id?: string;
  /** Converted and validated, as the tool receives them. */
  args: Readonly<Record<string, unknown>>;
  /** Made through `invoke`, and not by the model. */
  byUser: boolean;
  context: AgentContext;
  signal: AbortSignal;
}

export function runMiddleware(
  middleware: readonly Middleware[] = [],
  call: PermittedCall,
  work: () => Promise<ToolResult>,
): Promise<ToolResult> {
  return middleware.reduceRight<typeof work>((next, wrap) => () => wrap(call, next), work)();
}

/** Does work that is no call but may change files, in sight of the agent's middleware, so that undo records it. */
export async function asChange<Result>(
  {
    tool,
    accesses = [],
    context,
    signal,
  }: Pick<PermittedCall, "tool" | "context" | "signal"> & { accesses?: Access[] },
  work: () => Promise<Result>,
): Promise<Result> {
  const call = { tool, accesses, root: context.workspace.root, args: {}, byUser: false, context, signal };
  let done: Promise<Result> | undefined;
  const { text } = await runMiddleware(context.agent.options.middleware, call, async () => {
    done = work();
    await done;
    return { text: "" };
  });
  if (!done) throw new Error(`Middleware kept ${tool.name} from running: ${text}`);
  return done;
}

/** A call that starts sub-agents changes nothing itself, but they may. */
export function mayChangeFiles({ tool, accesses }: PermittedCall): boolean {
  return isChange(tool.effect) || tool.group === "agents" || accesses.some(({ kind }) => kind === "write");
}
