import type { Jeeves } from "../agent/jeeves.js";
import type { CallResult } from "../calls/dispatch.js";
import { JeevesError } from "../errors.js";
import type { RunStatus, Usage } from "../events/events.js";
import { addUsage, NO_USAGE } from "../events/usage.js";
import type { Snapshot } from "../memory/snapshot.js";

/** A point in a flow. `agent.restore(node.snapshot)` goes on from it. */
export interface FlowNode {
  prompt: string;
  /** The model's last words. */
  response: string;
  /** The response is the answer to the prompt, and not a remark on the way to it. */
  answered: boolean;
  /** The calls made, and what was spent, since `parent`. */
  calls: CallResult[];
  usage: Usage;
  snapshot: Snapshot;
  /** Absent only from the node that holds the state in which a flow began. */
  parent?: FlowNode;
  /** The branches that were combined into this node. */
  sources?: readonly FlowNode[];
  /** Why the work stopped short here. */
  error?: FlowError;
}

/** Work that stopped short. A sequence throws it, and a branch carries it. */
export class FlowError extends JeevesError {
  override name = "FlowError";
  /** When it is thrown: the sequence so far, up to the node that carries it. */
  nodes: readonly FlowNode[] = [];

  constructor(
    readonly status: Exclude<RunStatus, "answered">,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }

  /** Keeps nodes fit for `JSON.stringify`, which would drop the message and meet a cycle in `nodes`. */
  toJSON(): Pick<FlowError, "name" | "status" | "message"> {
    return { name: this.name, status: this.status, message: this.message };
  }
}

/** The agent as it is now. */
export function nodeAt(agent: Jeeves, details: Partial<FlowNode> = {}): FlowNode {
  const snapshot = agent.snapshot();
  const { directive, answer } = snapshot.state;
  const outcome = { response: answer ?? "", answered: answer !== null };
  return { prompt: directive.current, ...outcome, calls: [], usage: { ...NO_USAGE }, snapshot, ...details };
}

/** One node that stands for consecutive steps. */
export function joined(steps: readonly FlowNode[]): FlowNode {
  return steps.reduce((earlier, step) => ({
    ...step,
    prompt: earlier.prompt,
    parent: earlier.parent,
    calls: [...earlier.calls, ...step.calls],
    usage: addUsage(earlier.usage, step.usage),
  }));
}
