import type { Jeeves } from "../agent/jeeves.js";
import type { FlowOptions } from "./flow.js";
import type { FlowNode } from "./node.js";

/** Asked after each step. True ends the work on the prompt. */
export type Condition = (step: FlowNode, agent: Jeeves) => boolean | Promise<boolean>;

export interface WhileOptions extends FlowOptions {
  /** Default: `conditions.toolNotUsed`. */
  until?: Condition;
  /** Sent when the model answers and `until` does not hold. */
  continuePrompt?: string;
  /** The most times that `continuePrompt` is sent for one prompt. Default: 20. */
  maxRounds?: number;
}

export const conditions = {
  toolUsed: ({ calls }: FlowNode): boolean => calls.length > 0,
  /** A call that the model got wrong was still meant as one, so only an answer counts. */
  toolNotUsed: ({ answered }: FlowNode): boolean => answered,
  saidDone: ({ answered, response }: FlowNode): boolean =>
    answered && /(?<!\b(?:not|Not|NOT)(?: yet)? )\bDONE\b/.test(response),
} as const satisfies Record<string, Condition>;
