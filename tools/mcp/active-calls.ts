import type { ElicitRequest, ElicitResult } from "@modelcontextprotocol/client";
import { Watchdog } from "../../src/async/watchdog.js";
import type { ToolContext } from "../../src/toolkit/tool.js";
import { elicit } from "./elicitation.js";

/** The longest that a call may go without an answer or progress, unless the tool's `timeout` is set. */
export const SILENT_SECONDS = 60;

/** A server's calls under way. They time its silence, and carry its questions to the user. */
export class ActiveCalls {
  private readonly calls = new Map<Watchdog, ToolContext>();
  private questions: Promise<unknown> = Promise.resolve();
  private waitingForUser = 0;

  constructor(private readonly server: string) {}

  /** The watchdog's signal aborts with the call's, or when the server has been silent too long. */
  start(context: ToolContext): Watchdog {
    const watchdog = new Watchdog(context.signal);
    this.calls.set(watchdog, context);
    this.restartClock(watchdog);
    return watchdog;
  }

  end(watchdog: Watchdog): void {
    watchdog.release();
    this.calls.delete(watchdog);
  }

  restartClock(watchdog: Watchdog): void {
    if (this.waitingForUser > 0 || this.calls.get(watchdog)?.settings.timeout !== undefined) watchdog.pause();
    else watchdog.expect(SILENT_SECONDS * 1000, () => new Error("The server was silent."));
  }

  /** Forms take turns. A question does not name its call, so the latest asks it, and all their clocks stop. */
  async elicit(params: ElicitRequest["params"], withdrawn?: AbortSignal): Promise<ElicitResult> {
    const result = this.questions.then((): Promise<ElicitResult> | ElicitResult => {
      const context = [...this.calls.values()].at(-1);
      if (!context) return { action: "cancel" };
      const ask: ToolContext["ask"] = async (question) => (withdrawn?.aborted ? undefined : context.ask(question));
      return elicit(this.server, params, { ...context, ask });
    });
    this.questions = result.catch(() => {});
    this.countWaiting(1);
    return result.finally(() => this.countWaiting(-1));
  }

  private countWaiting(change: number): void {
    this.waitingForUser += change;
    for (const watchdog of this.calls.keys()) this.restartClock(watchdog);
  }
}
