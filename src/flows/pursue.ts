import { type Jeeves, STUCK } from "../agent/jeeves.js";
import { RunLimits } from "../agent/run-limits.js";
import { UsageError } from "../errors.js";
import { addUsage, NO_USAGE, spentIn } from "../events/usage.js";
import { conditions, type WhileOptions } from "./conditions.js";
import { checkOptions, type Flow, wholeNumber } from "./flow.js";
import { FlowError, type FlowNode, nodeAt } from "./node.js";
import { say } from "./words.js";

const DEFAULT_ROUNDS = 20;

/** The agents that are in the middle of a flow's step. A second prompt would take the place of the first. */
const stepping = new WeakSet<Jeeves>();

/** When the work on a prompt ends. */
export type Goal = Required<Pick<WhileOptions, "until" | "continuePrompt" | "maxRounds">>;

export interface Pursuit {
  flow: Flow;
  agent: Jeeves;
  goal: Goal;
  /** The state that the agent is in. */
  from: FlowNode;
}

/** Takes steps on one prompt until the goal is met. Gives a node for each, and an error is carried by the last. */
export async function pursue(prompt: string, { flow, agent, goal, from }: Pursuit): Promise<FlowNode[]> {
  if (stepping.has(agent)) {
    throw new UsageError("This agent is at work on another prompt. Await that one, or use parBranch or fork().");
  }
  const nodes: FlowNode[] = [];
  const allowance = new RunLimits(() => agent.options);
  let unrecorded = { ...NO_USAGE };
  const stopCounting = agent.on((event) => {
    allowance.count(event);
    unrecorded = addUsage(unrecorded, spentIn(event) ?? NO_USAGE);
  });
  const record = (details: Partial<FlowNode>): FlowNode => {
    const node = nodeAt(agent, { parent: nodes.at(-1) ?? from, usage: unrecorded, ...details });
    unrecorded = { ...NO_USAGE };
    nodes.push(node);
    return node;
  };

  try {
    agent.primeDirective = prompt;
    for (let rounds = 0; ; ) {
      flow.check();
      if (allowance.exhausted) throw new FlowError("limit", allowance.exhausted);
      stepping.add(agent);
      const step = agent.respondOnce({ signal: flow.signal }).finally(() => stepping.delete(agent));
      const { text, calls, answer, stuck, stopped } = await step;
      const node = record({ response: answer ?? text, calls, answered: answer !== undefined });
      if (await goal.until(node, agent)) break;
      if (stopped !== undefined) throw new FlowError("limit", stopped);
      if (stuck) throw new FlowError("stuck", STUCK);
      if (!node.answered) continue;
      if (++rounds > goal.maxRounds) throw unmet(goal);
      agent.primeDirective = goal.continuePrompt;
    }
    agent.emit({ type: "run_end", ...allowance.result({ status: "answered", answer: nodes.at(-1)?.response }) });
  } catch (cause) {
    const error = flow.errorFor(cause);
    record({ response: nodes.at(-1)?.response ?? "", answered: false, error });
    agent.emit({ type: "run_end", ...allowance.result({ status: error.status, reason: error.message }) });
  } finally {
    stopCounting();
  }
  return nodes;
}

export function goalOf(options: WhileOptions = {}): Goal {
  checkOptions(options);
  const { until = conditions.toolNotUsed, continuePrompt = say("continue"), maxRounds = DEFAULT_ROUNDS } = options;
  if (typeof until !== "function") throw new UsageError("The option until must be a function: see `conditions`.");
  checkPrompts([continuePrompt]);
  return { until, continuePrompt, maxRounds: wholeNumber("maxRounds", maxRounds, 0) };
}

/** A bad prompt is found before anything is spent on the good ones. */
export function checkPrompts(prompts: readonly string[]): void {
  if (!Array.isArray(prompts)) throw new UsageError("This flow takes its prompts as an array.");
  const bad = prompts.findIndex((prompt) => typeof prompt !== "string" || !prompt.trim());
  if (bad >= 0) throw new UsageError(`Prompt ${bad + 1} must be text that is not blank.`);
}

function unmet({ maxRounds }: Goal): FlowError {
  return new FlowError("limit", `The condition did not hold after ${maxRounds + 1} answers. Raise maxRounds.`);
}
