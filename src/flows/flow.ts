import { AsyncLocalStorage } from "node:async_hooks";
import { setMaxListeners } from "node:events";
import type { Jeeves } from "../agent/jeeves.js";
import { RunLimits } from "../agent/run-limits.js";
import { messageOf, UsageError } from "../errors.js";
import { isRecord } from "../protocol/call.js";
import { DEFAULT_LIMITS } from "../settings/limits.js";
import { FlowError } from "./node.js";

export interface FlowOptions {
  signal?: AbortSignal;
  /** Dollars for the whole flow. The agent's own `maxCost` holds for the whole flow too. */
  maxCost?: number;
  /** The most branches that work at once. Default: 4. */
  concurrency?: number;
}

const DEFAULT_CONCURRENCY = 4;

/** A flow that starts inside another, from a callback or a tool, stays within its limits without being told of them. */
const enclosing = new AsyncLocalStorage<Flow>();

/** Runs `work` as a flow that is charged with all that the agent and its branches spend. */
export async function inFlow<Result>(
  agent: Jeeves,
  options: FlowOptions,
  work: (flow: Flow) => Promise<Result>,
): Promise<Result> {
  if (!isAgent(agent)) throw new UsageError("A flow takes a Jeeves as its first argument.");
  return new Flow(options, agent.remainingCost).run([agent], work);
}

/** The limits that cover every step of a flow. */
export class Flow {
  readonly signal: AbortSignal;
  readonly concurrency: number;
  readonly #outer = enclosing.getStore();
  readonly #allowance: RunLimits;

  constructor(options: FlowOptions, ceiling = DEFAULT_LIMITS.maxCost) {
    checkOptions(options);
    const { signal, maxCost = DEFAULT_LIMITS.maxCost, concurrency } = options;
    if (signal !== undefined && !(signal instanceof AbortSignal)) {
      throw new UsageError("The option signal must be an AbortSignal, such as a controller's `signal`.");
    }
    if (typeof maxCost !== "number" || !(maxCost >= 0)) {
      throw new UsageError(`The option maxCost must be a number, 0 or more, not ${String(maxCost)}.`);
    }
    this.concurrency = wholeNumber("concurrency", concurrency ?? this.#outer?.concurrency ?? DEFAULT_CONCURRENCY, 1);
    this.signal = AbortSignal.any([signal, this.#outer?.signal].filter((one) => one !== undefined));
    // Every branch at work listens, and Node would warn of a leak from the eleventh on.
    setMaxListeners(Number.POSITIVE_INFINITY, this.signal);
    this.#allowance = new RunLimits(() => ({ ...DEFAULT_LIMITS, maxCost: Math.min(maxCost, ceiling) }));
  }

  get dollarsLeft(): number {
    return Math.min(this.#allowance.dollarsLeft, this.#outer?.dollarsLeft ?? Number.POSITIVE_INFINITY);
  }

  async run<Result>(agents: readonly Jeeves[], work: (flow: Flow) => Promise<Result>): Promise<Result> {
    const listening = agents.map((agent) => agent.on((event) => this.#allowance.count(event)));
    try {
      return await enclosing.run(this, work, this);
    } finally {
      for (const stop of listening) stop();
    }
  }

  /** Throws unless another step may start. */
  check(): void {
    this.signal.throwIfAborted();
    this.#outer?.check();
    const { exhausted } = this.#allowance;
    if (exhausted) throw new FlowError("limit", exhausted);
  }

  /** What a throw means for this flow. */
  errorFor(cause: unknown): FlowError {
    if (cause instanceof FlowError) return cause;
    if (this.signal.aborted) return new FlowError("interrupted", "Interrupted.", { cause });
    return new FlowError("failed", messageOf(cause), { cause });
  }
}

export function areDifferentAgents(agents: readonly Jeeves[]): boolean {
  return Array.isArray(agents) && agents.every(isAgent) && new Set(agents).size === agents.length;
}

function isAgent(value: Jeeves): boolean {
  return typeof value?.respondOnce === "function";
}

/** A condition or a prompt in the place of the options would otherwise be ignored. */
export function checkOptions(options: FlowOptions): void {
  if (isRecord(options)) return;
  throw new UsageError("A flow takes its options as an object, such as { until: conditions.saidDone }.");
}

export function wholeNumber(option: string, value: number, least: number): number {
  if (value === Number.POSITIVE_INFINITY || (Number.isInteger(value) && value >= least)) return value;
  throw new UsageError(`The option ${option} must be a whole number, ${least} or more, not ${String(value)}.`);
}
