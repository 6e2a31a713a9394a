import type { AgentEvent } from "../../events/events.js";

/** Messages typed during a run. They join the request when the step under way ends, and can be withdrawn until then. */
export class Steering {
  readonly waiting: string[] = [];

  constructor(private readonly deliver: (message: string) => void) {}

  follow({ type }: AgentEvent): void {
    if (type === "step_end" || type === "run_end") for (const message of this.withdraw()) this.deliver(message);
  }

  withdraw(): string[] {
    return this.waiting.splice(0);
  }
}
