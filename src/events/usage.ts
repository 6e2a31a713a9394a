import type { Prices, ReportedUsage } from "../models/model.js";
import type { AgentEvent, Usage } from "./events.js";

export const NO_USAGE: Readonly<Usage> = {
  input: 0,
  output: 0,
  cacheRead: 0,
  cacheWrite: 0,
  cost: 0,
  estimated: false,
};

export function addUsage(a: Usage, b: Usage): Usage {
  return {
    input: a.input + b.input,
    output: a.output + b.output,
    cacheRead: a.cacheRead + b.cacheRead,
    cacheWrite: a.cacheWrite + b.cacheWrite,
    cost: a.cost === null || b.cost === null ? null : a.cost + b.cost,
    estimated: a.estimated || b.estimated,
  };
}

/** The provider's own figure is preferred to one from the price list. */
export function priced({ cost, ...tokens }: ReportedUsage, prices: Prices | undefined): Usage {
  if (cost !== undefined) return { ...tokens, cost, estimated: false };
  if (!prices) return { ...tokens, cost: null, estimated: true };
  const kinds = ["input", "output", "cacheRead", "cacheWrite"] as const;
  const dollars = kinds.reduce((sum, kind) => sum + tokens[kind] * prices[kind], 0) / 1e6;
  return { ...tokens, cost: dollars, estimated: true };
}

/** What an event says was spent, by the agent or by a sub-agent at any depth. */
export function spentIn(event: AgentEvent): Usage | undefined {
  if (event.type === "child") return spentIn(event.event);
  return event.type === "usage" ? event.usage : undefined;
}
