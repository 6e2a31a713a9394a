import { unlessAborted, Watchdog } from "../async/watchdog.js";
import { messageOf, ToolError } from "../errors.js";
import type { Listener } from "../events/emitter.js";
import type { CallStatus } from "../events/events.js";
import type { JournalRecord } from "../memory/journal-record.js";
import type { CallRecord } from "../memory/step.js";
import { type Access, type Advice, type Gate, isChange } from "../permissions/gate.js";
import { isRecord } from "../protocol/call.js";
import { correction } from "../text/corrections.js";
import { cutMiddle, oneLine } from "../text/shorten.js";
import type { ReadyTool } from "../toolkit/registry.js";
import type { AgentContext, Question, ToolContext, ToolResult } from "../toolkit/tool.js";
import type { Interceptor } from "./interceptor.js";
import { type Middleware, runMiddleware } from "./middleware.js";
import { prepare, Refusal } from "./prepare.js";

/** The most that is kept of a result, for `recall`. The prompt may show less. */
const LONGEST_RESULT = 200_000;
/** Enough for the model to tell, after a crash, how a change went. */
const LONGEST_OUTCOME = 2000;
/** How long a tool has to wind up once it is told to stop. */
const GRACE_MS = 1500;
const RESULT_KEYS = new Set<string>([
  "text",
  "failed",
  "details",
  "shownInView",
  "waiting",
] satisfies (keyof ToolResult)[]);

/** A call and how it ended. */
export type CallResult = CallRecord & Pick<ToolResult, "details" | "waiting">;

export type Outcome = Omit<CallResult, "tool" | "args">;

/** What running a call needs of its agent. */
export interface CallHost {
  options: {
    permissions: Gate;
    interceptors?: readonly Interceptor[];
    middleware?: readonly Middleware[];
    ask?: (question: Question, signal: AbortSignal) => Promise<string | undefined>;
  };
  contextFor(entry: string, tool: string): AgentContext;
  emit: Listener;
  record(record: JournalRecord): void;
}

export interface Call {
  id: string;
  step: number;
  /** As they were written. */
  args: Record<string, unknown>;
  signal: AbortSignal;
  /** The user's own call needs no approval. */
  byUser: boolean;
}

/** The one path that every call takes: validate, intercept, ask permission, run, bound the result. It never throws. */
export async function dispatch(host: CallHost, ready: ReadyTool, call: Call): Promise<Outcome> {
  const { tool, identity } = ready;
  const watchdog = new Watchdog(call.signal);
  let ended = false;
  const progress = (text: string): void => {
    // A tool that was given up on may write on.
    if (!ended) host.emit({ type: "call_progress", id: call.id, text: String(text) });
  };
  const authorize = async (accesses: readonly Access[], advice?: Advice): Promise<void> => {
    const { permissions } = host.options;
    const verdict = call.byUser ? undefined : await permissions.authorize(identity, accesses, watchdog.signal, advice);
    if (verdict && !verdict.allowed) throw new Refusal(verdict.reason);
  };
  const context: ToolContext = {
    ...host.contextFor(ready.entry.name, identity.name),
    signal: watchdog.signal,
    progress,
    emit: host.emit,
    ask: async (question) => host.options.ask?.(question, watchdog.signal),
    authorize: (accesses) => authorize(accesses),
  };
  try {
    const interceptors = call.byUser ? [] : (host.options.interceptors ?? []);
    const { proposed, args, advice, notes } = await prepare(ready, call, context, interceptors);
    await authorize(proposed.accesses, advice);
    call.signal.throwIfAborted();

    const run = (): Promise<ToolResult> =>
      runMiddleware(host.options.middleware, { ...proposed, byUser: call.byUser }, async () => {
        // Middleware may have taken a while.
        watchdog.signal.throwIfAborted();
        return asResult(await tool.execute(args, context));
      });
    const seconds = typeof context.settings.timeout === "number" ? context.settings.timeout : undefined;
    const work = (): Promise<Outcome> => attempt(run, watchdog, seconds);
    const outcome = await (isChange(tool.effect) ? journalled(host, tool.name, call, work) : work());
    return { ...outcome, text: [outcome.text, ...notes].join("\n") };
  } catch (error) {
    return call.signal.aborted ? { status: "skipped", text: correction("not_started") } : failure(error);
  } finally {
    ended = true;
    watchdog.release();
  }
}

/** Records a change before and after it runs, so that a crash in between leaves its outcome known to be unknown. */
async function journalled(host: CallHost, tool: string, call: Call, work: () => Promise<Outcome>): Promise<Outcome> {
  const { step } = call;
  host.record({ type: "intent", step, tool, args: call.args });
  const outcome = await work();
  host.record({ type: "outcome", step, status: outcome.status, text: bounded(outcome.text, LONGEST_OUTCOME) });
  return outcome;
}

async function attempt(run: () => Promise<ToolResult>, watchdog: Watchdog, seconds?: number): Promise<Outcome> {
  const { signal } = watchdog;
  if (seconds !== undefined) watchdog.expect(seconds * 1000, () => new ToolError(correction("timed_out", { seconds })));
  const timedOut = (): string | undefined => (signal.reason instanceof ToolError ? signal.reason.message : undefined);
  try {
    const { failed, text, ...rest } = await unlessAborted(run(), signal, GRACE_MS);
    const whole = [timedOut(), text].filter(Boolean).join("\n");
    return { ...rest, status: failed || timedOut() ? "failed" : "ok", text: bounded(whole, LONGEST_RESULT) };
  } catch (error) {
    if (!signal.aborted) return failure(error);
    return { status: timedOut() ? "failed" : "unknown", text: timedOut() ?? correction("unknown_outcome") };
  }
}

export function failure(error: unknown): Outcome {
  const status: CallStatus = error instanceof Refusal ? "refused" : "failed";
  return { status, text: bounded(messageOf(error) || oneLine(String(error), 200), LONGEST_RESULT) };
}

/** A tool written in JavaScript may return anything. Data that merely has a `text` field is passed on whole. */
function asResult(output: unknown): ToolResult {
  if (isRecord(output) && typeof output.text === "string" && Object.keys(output).every((key) => RESULT_KEYS.has(key))) {
    return { ...output, text: output.text };
  }
  return {
    text: typeof output === "object" && output !== null ? JSON.stringify(output, null, 2) : String(output ?? ""),
  };
}

function bounded(text: string, length: number): string {
  return cutMiddle(text, length, (count) => correction("result_cut", { count }));
}
