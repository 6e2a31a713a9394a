import type { Jeeves } from "../agent/jeeves.js";
import type { WhileOptions } from "./conditions.js";
import { type FlowOptions, inFlow } from "./flow.js";
import { type FlowNode, joined, nodeAt } from "./node.js";
import { checkPrompts, type Goal, goalOf, pursue } from "./pursue.js";

/** Works on one prompt until it is answered. */
export async function singlePrompt(agent: Jeeves, prompt: string, options: FlowOptions = {}): Promise<FlowNode> {
  return joined(await chain(agent, [prompt], options));
}

/** Has each prompt answered in turn, so that it can build on those before. Gives a node for each prompt. */
export async function chain(agent: Jeeves, prompts: readonly string[], options: FlowOptions = {}): Promise<FlowNode[]> {
  return sequence(agent, prompts, options, goalOf(), (steps) => [joined(steps)]);
}

/** Works on one prompt until the condition holds. Gives a node for each step. */
export function promptWhile(agent: Jeeves, prompt: string, options: WhileOptions = {}): Promise<FlowNode[]> {
  return chainWhile(agent, [prompt], options);
}

/** Works on each prompt in turn until the condition holds. Gives a node for each step. */
export async function chainWhile(
  agent: Jeeves,
  prompts: readonly string[],
  options: WhileOptions = {},
): Promise<FlowNode[]> {
  return sequence(agent, prompts, options, goalOf(options), (steps) => steps);
}

function sequence(
  agent: Jeeves,
  prompts: readonly string[],
  options: FlowOptions,
  goal: Goal,
  keep: (steps: FlowNode[]) => FlowNode[],
): Promise<FlowNode[]> {
  return inFlow(agent, options, async (flow) => {
    checkPrompts(prompts);
    const nodes: FlowNode[] = [];
    for (const prompt of prompts) {
      nodes.push(...keep(await pursue(prompt, { flow, agent, goal, from: nodes.at(-1) ?? nodeAt(agent) })));
      const error = nodes.at(-1)?.error;
      if (error) throw Object.assign(error, { nodes });
    }
    return nodes;
  });
}
