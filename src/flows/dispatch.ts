import type { Jeeves } from "../agent/jeeves.js";
import { mapBounded } from "../async/map-bounded.js";
import { UsageError } from "../errors.js";
import { areDifferentAgents, Flow, type FlowOptions } from "./flow.js";
import type { FlowError } from "./node.js";

export type Dispatched<Value> = { value: Value; error?: undefined } | { value?: undefined; error: FlowError };

/** Runs one flow on each of several agents at once, as to compare models. The options cover them all together. */
export async function parDispatch<Value>(
  agents: readonly Jeeves[],
  work: (agent: Jeeves, index: number) => Promise<Value>,
  options: FlowOptions = {},
): Promise<Dispatched<Value>[]> {
  if (!areDifferentAgents(agents)) {
    throw new UsageError("parDispatch takes an array of different agents. To use one twice, fork() it.");
  }
  return new Flow(options).run(agents, (flow) =>
    mapBounded(agents, flow.concurrency, async (agent, index): Promise<Dispatched<Value>> => {
      try {
        flow.check();
        return { value: await work(agent, index) };
      } catch (cause) {
        return { error: flow.errorFor(cause) };
      }
    }),
  );
}
