import type { Runtime } from "../agent/runtime.js";
import { unlessAborted } from "../async/watchdog.js";
import { summarize } from "../memory/step.js";
import { isChange } from "../permissions/gate.js";
import { writtenArguments } from "../protocol/arguments.js";
import type { RawCall } from "../protocol/call.js";
import { correction } from "../text/corrections.js";
import type { ReadyTool } from "../toolkit/registry.js";
import { type Call, type CallResult, dispatch, failure, type Outcome } from "./dispatch.js";

const LONGEST_SUMMARY = 200;

/** Runs one step's calls. Reads may overlap each other; every other call has the world to itself, in the order written. */
export class CallQueue {
  private readonly results: Promise<CallResult>[] = [];
  private readonly used = new Map<string, ReadyTool>();
  private all: Promise<unknown> = Promise.resolve();
  private ordered: Promise<unknown> = Promise.resolve();
  private changeFailed = false;

  constructor(
    private readonly runtime: Runtime,
    private readonly signal: AbortSignal,
    private readonly byUser = false,
  ) {}

  /** Queues a call without waiting for it, and says whether it ends the reply. */
  async start(raw: RawCall): Promise<boolean> {
    const { runtime, signal, byUser } = this;
    const found = await this.find(raw.name);
    const ready = "tool" in found ? found : undefined;
    const id = `${runtime.state.step + 1}.${this.results.length + 1}`;
    const overlaps = ready?.tool.effect === "read" && runtime.setup.options.execution !== "sequential";
    const result = (overlaps ? this.ordered : this.all).then(() =>
      this.run(raw.name, found, { id, args: writtenArguments(raw), signal, byUser }),
    );
    this.results.push(result);
    this.all = Promise.allSettled([this.all, result]);
    if (!overlaps) this.ordered = this.all;
    return ready?.tool.stopping ?? true;
  }

  async settle(): Promise<CallResult[]> {
    await this.all;
    for (const ready of this.used.values()) await this.runtime.tools.afterUse(ready);
    return Promise.all(this.results);
  }

  private async find(tag: string): Promise<ReadyTool | Outcome> {
    try {
      const ready = await unlessAborted(this.runtime.tools.find(tag), this.signal);
      this.used.set(tag, ready);
      return ready;
    } catch (error) {
      return failure(error);
    }
  }

  private async run(tool: string, found: ReadyTool | Outcome, call: Call): Promise<CallResult> {
    const { id, args } = call;
    this.runtime.emit({ type: "call_start", id, tool, args, summary: summarize(args, LONGEST_SUMMARY) });
    const outcome = await this.outcomeOf(found, call);
    const { status, text, details } = outcome;
    if (status !== "ok" && (!("tool" in found) || isChange(found.tool.effect))) this.changeFailed = true;
    this.runtime.emit({ type: "call_end", id, tool, status, text, ...(details && { details }) });
    return { tool, args, ...outcome };
  }

  private outcomeOf(found: ReadyTool | Outcome, call: Call): Outcome | Promise<Outcome> {
    if (this.signal.aborted) return { status: "skipped", text: correction("not_started") };
    if (!("tool" in found)) return found;
    if (this.changeFailed && isChange(found.tool.effect)) return { status: "skipped", text: correction("skipped") };
    return dispatch(this.runtime, found, call);
  }
}
