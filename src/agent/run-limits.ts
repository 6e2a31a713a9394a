import type { AgentEvent, RunResult, Usage } from "../events/events.js";
import { addUsage, NO_USAGE, spentIn } from "../events/usage.js";
import type { Limits } from "../settings/limits.js";

/** What one call to `run()` has used of its limits. */
export class RunLimits {
  steps = 0;
  usage: Usage = { ...NO_USAGE };

  constructor(private readonly limits: () => Limits) {}

  get dollarsLeft(): number {
    const { maxCost } = this.limits();
    return this.usage.cost === null && Number.isFinite(maxCost) ? 0 : Math.max(0, maxCost - (this.usage.cost ?? 0));
  }

  /** Why no further step may be taken, if none may. */
  get exhausted(): string | undefined {
    const { maxSteps, maxCost } = this.limits();
    if (this.steps >= maxSteps)
      return `Reached the limit of ${maxSteps} step${maxSteps === 1 ? "" : "s"} (--max-steps).`;
    if (this.dollarsLeft > 0) return undefined;
    if (this.usage.cost !== null) return `Reached the cost limit of $${maxCost} (--max-cost).`;
    return "The cost limit cannot be kept, because this model's prices are unknown. Set prices.input and prices.output.";
  }

  count(event: AgentEvent): void {
    const spent = spentIn(event);
    if (spent) this.usage = addUsage(this.usage, spent);
    if (event.type === "step_start") this.steps += 1;
  }

  result(ending: Pick<RunResult, "status" | "reason"> & { answer?: string }): RunResult {
    return { answer: "", ...ending, steps: this.steps, usage: this.usage };
  }
}
