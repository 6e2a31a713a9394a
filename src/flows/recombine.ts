import type { Jeeves } from "../agent/jeeves.js";
import { UsageError } from "../errors.js";
import { withPendingRead, withStep } from "../memory/state.js";
import { fenced } from "../text/fence.js";
import { oneLine } from "../text/shorten.js";
import { type BranchOptions, parBranch } from "./branch.js";
import { singlePrompt } from "./chain.js";
import { type FlowOptions, inFlow } from "./flow.js";
import { FlowError, type FlowNode, nodeAt } from "./node.js";
import { say } from "./words.js";

/**
 * An instruction has the model combine the branches. A function returns the conclusion itself, or the node to go on
 * from. Either is shown the failed branches too.
 */
export type Recombinator =
  string | ((responses: string[], nodes: readonly FlowNode[]) => string | FlowNode | Promise<string | FlowNode>);

const LONGEST_PROMPT = 200;

/** Draws one conclusion from branches, and leaves the agent there. */
export function recombine(
  agent: Jeeves,
  nodes: readonly FlowNode[],
  combine: Recombinator,
  options: FlowOptions = {},
): Promise<FlowNode> {
  return inFlow(agent, options, async (flow) => {
    checkRecombinator(combine);
    if (!Array.isArray(nodes) || !nodes.every((node) => node?.snapshot)) {
      throw new UsageError("recombine takes an array of nodes, such as the awaited result of parBranch.");
    }
    try {
      requireOneFinished(nodes);
      if (typeof combine === "string") return { ...(await singlePrompt(agent, brief(combine, nodes))), sources: nodes };
      const responses = nodes.map(({ response }) => response);
      const outcome = await combine(responses, nodes);
      return {
        ...(typeof outcome === "string" ? conclude(agent, outcome, nodes) : adopt(agent, outcome)),
        sources: nodes,
      };
    } catch (cause) {
      // The branches were paid for, and the caller of `treeOfThought` has no other way to them.
      const error = flow.errorFor(cause);
      throw Object.assign(error, { nodes: [...nodes, ...error.nodes] });
    }
  });
}

/** Explores the prompts as parallel branches, then recombines them. */
export function treeOfThought(
  agent: Jeeves,
  prompts: readonly string[],
  combine: Recombinator,
  options: BranchOptions = {},
): Promise<FlowNode> {
  return inFlow(agent, options, async () => {
    checkRecombinator(combine);
    return recombine(agent, await parBranch(agent, prompts, options), combine);
  });
}

function brief(instruction: string, nodes: readonly FlowNode[]): string {
  const branches = nodes.map(({ prompt, response, error }, index) => {
    const result = error ? say("branch_failed", { reason: oneLine(error.message, LONGEST_PROMPT) }) : fenced(response);
    return say("branch", { number: index + 1, prompt: oneLine(prompt, LONGEST_PROMPT), result });
  });
  return say("combine", { instruction, branches: branches.join("\n\n") });
}

/** The conclusion becomes the agent's own last answer, so that its next request can build on it. */
function conclude(agent: Jeeves, conclusion: string, nodes: readonly FlowNode[]): FlowNode {
  const parent = nodeAt(agent);
  const prompts = nodes.map(({ prompt }) => oneLine(prompt, LONGEST_PROMPT)).join("; ");
  agent.primeDirective = say("combined", { prompts });
  const { state, ...rest } = agent.snapshot({ records: false });
  const step = { number: state.step + 1, remark: conclusion, calls: [], corrections: [] };
  const style = { limit: conclusion.length, canRecall: false };
  agent.journal.append({ type: "step", step: step.number, whole: step });
  agent.restore({ ...rest, state: withStep(withPendingRead(state), step, style) });
  return nodeAt(agent, { parent });
}

/** The branches that lost were paid for too, so the agent's total stays. */
function adopt(agent: Jeeves, node: FlowNode): FlowNode {
  if (!node?.snapshot) throw new UsageError("A recombinator must return text or one of the nodes.");
  agent.restore({ ...node.snapshot, state: { ...node.snapshot.state, usage: agent.usage } });
  return { ...node, snapshot: agent.snapshot() };
}

function requireOneFinished(nodes: readonly FlowNode[]): void {
  if (nodes.some(({ error }) => !error)) return;
  const cause = nodes[0]?.error;
  const message = `There is no finished branch to combine. ${cause?.message ?? "Give at least one."}`;
  throw new FlowError(cause?.status ?? "failed", message, { cause });
}

function checkRecombinator(combine: Recombinator): void {
  if (typeof combine === "function" || (typeof combine === "string" && combine.trim())) return;
  throw new UsageError("To combine branches, give an instruction for the model or a function.");
}
