import { unlessAborted } from "../async/watchdog.js";
import { summarize } from "../memory/step.js";
import { isChange } from "../permissions/gate.js";
import { writtenArguments } from "../protocol/arguments.js";
import type { RawCall } from "../protocol/call.js";
import { correction } from "../text/corrections.js";
import type { ReadyTool, Registry } from "../toolkit/registry.js";
import { type Call, type CallHost, type CallResult, dispatch, failure, type Outcome } from "./dispatch.js";

interface QueueHost extends CallHost {
  options: CallHost["options"] & { execution?: "parallel" | "sequential" };
  tools: Pick<Registry, "knows" | "get" | "find" | "afterUse">;
}

/** What may follow a call in its reply. */
export type Sequel = "anything" | "looks" | "nothing";

/** Runs one step's calls. Reads may overlap each other; every other call has the world to itself, in the order written. */
export class CallQueue {
  private readonly results: Promise<CallResult>[] = [];
  private readonly used = new Map<string, ReadyTool>();
  private all: Promise<unknown> = Promise.resolve();
  private ordered: Promise<unknown> = Promise.resolve();
  private changeFailed = false;

  constructor(
    private readonly host: QueueHost,
    private readonly turn: Pick<Call, "step" | "signal" | "byUser">,
  ) {}

  isTool(tag: string): boolean {
    return this.host.tools.knows(tag);
  }

  isLook(tag: string): boolean {
    return this.host.tools.get(tag)?.look === true;
  }

  /** Queues a call without waiting for it. */
  async start(raw: RawCall): Promise<Sequel> {
    const found = await this.find(raw.name);
    const tool = "tool" in found ? found.tool : undefined;
    const id = `${this.turn.step}.${this.results.length + 1}`;
    const overlaps = tool?.effect === "read" && this.host.options.execution !== "sequential";
    const result = (overlaps ? this.ordered : this.all).then(() =>
      this.run(raw.name, found, { ...this.turn, id, args: writtenArguments(raw) }),
    );
    this.results.push(result);
    this.all = Promise.allSettled([this.all, result]);
    if (!overlaps) this.ordered = this.all;
    if (tool && !tool.stopping) return "anything";
    return tool?.look ? "looks" : "nothing";
  }

  async settle(): Promise<CallResult[]> {
    await this.all;
    for (const ready of this.used.values()) await this.host.tools.afterUse(ready);
    return Promise.all(this.results);
  }

  private async find(tag: string): Promise<ReadyTool | Outcome> {
    try {
      const ready = await unlessAborted(this.host.tools.find(tag), this.turn.signal);
      this.used.set(tag, ready);
      return ready;
    } catch (error) {
      return failure(error);
    }
  }

  private async run(tool: string, found: ReadyTool | Outcome, call: Call): Promise<CallResult> {
    const { id, args } = call;
    this.host.emit({ type: "call_start", id, tool, args, summary: summarize(args) });
    const outcome = await this.outcomeOf(found, call);
    const { status, text, details } = outcome;
    if (status !== "ok" && (!("tool" in found) || isChange(found.tool.effect))) this.changeFailed = true;
    this.host.emit({ type: "call_end", id, tool, status, text, ...(details && { details }) });
    return { tool, args, ...outcome };
  }

  private outcomeOf(found: ReadyTool | Outcome, call: Call): Outcome | Promise<Outcome> {
    if (this.turn.signal.aborted) return { status: "skipped", text: correction("not_started") };
    if (!("tool" in found)) return found;
    if (this.changeFailed && isChange(found.tool.effect)) return { status: "skipped", text: correction("skipped") };
    return dispatch(this.host, found, call);
  }
}
