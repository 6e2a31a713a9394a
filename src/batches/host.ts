import type { Jeeves } from "../agent/jeeves.js";
import type { Checkouts } from "./checkouts.js";
import type { Placement } from "./job.js";
import type { Turnstile } from "./pace.js";
import type { Result, Results } from "./results.js";
import type { Task } from "./task.js";
import type { Terms } from "./terms.js";

/** The tasks that are still to do, and where their results go. */
export interface Batch {
  tasks: readonly Task[];
  results: Results;
  signal: AbortSignal;
  onResult(result: Result): void;
}

/** A machine that runs tasks, with its own model, keys and settings. */
export interface Host {
  concurrency: number;
  checkouts: Checkouts;
  /** `terms` are what a job from a queue asks for. */
  createAgent(placement: Placement, turnstile: Turnstile, terms?: Terms): Promise<Jeeves>;
}
