import type { Jeeves } from "../agent/jeeves.js";
import { mapBounded } from "../async/map-bounded.js";
import { UsageError } from "../errors.js";
import type { WhileOptions } from "./conditions.js";
import { areDifferentAgents, checkOptions, type FlowOptions, inFlow } from "./flow.js";
import { type FlowNode, joined, nodeAt } from "./node.js";
import { checkPrompts, goalOf, pursue } from "./pursue.js";

export interface BranchOptions extends FlowOptions {
  /** Makes the agent for a branch, as with another model or folder. The flow closes it. Default: `agent.fork()`. */
  fork?: (index: number) => Jeeves;
  /** Names a branch in its `child` events. Default: "branch 1" and so on. */
  name?: (index: number) => string;
}

export type Nodes = Promise<FlowNode[]>;

/** Has each prompt answered by a fork of the agent, one after another. The agent's own state does not move. */
export function branch(agent: Jeeves, prompts: readonly string[], options: BranchOptions = {}): Nodes {
  return parBranch(agent, prompts, { ...options, concurrency: 1 });
}

/** As `branch`, each until the condition holds. */
export async function branchWhile(
  agent: Jeeves,
  prompts: readonly string[],
  options: BranchOptions & WhileOptions = {},
): Nodes {
  checkOptions(options);
  return parBranchWhile(agent, prompts, { ...options, concurrency: 1 });
}

/** As `branch`, several at once. */
export function parBranch(agent: Jeeves, prompts: readonly string[], options: BranchOptions = {}): Nodes {
  return parBranchWhile(agent, prompts, { ...options, until: undefined });
}

/** As `branchWhile`, several at once. */
export function parBranchWhile(
  agent: Jeeves,
  prompts: readonly string[],
  options: BranchOptions & WhileOptions = {},
): Nodes {
  return inFlow(agent, options, async (flow) => {
    checkPrompts(prompts);
    const { fork = () => agent.fork(), name = (index: number) => `branch ${index + 1}` } = options;
    const goal = goalOf(options);
    const from = nodeAt(agent);
    const branches = prompts.map((prompt, index) => ({ prompt, child: fork(index), name: name(index) }));
    if (!areDifferentAgents([agent, ...branches.map(({ child }) => child)])) {
      throw new UsageError("The option fork must return a new Jeeves each time, as agent.fork() does.");
    }
    return mapBounded(branches, flow.concurrency, async ({ prompt, child, name }) => {
      const stopRelaying = child.on((event) => agent.emit({ type: "child", name, event }));
      try {
        child.configure({ maxCost: Math.min(child.options.maxCost, flow.dollarsLeft) });
        return joined(await pursue(prompt, { flow, agent: child, goal, from }));
      } finally {
        await child.close();
        stopRelaying();
      }
    });
  });
}
