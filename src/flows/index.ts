export { type BranchOptions, branch, branchWhile, type Nodes, parBranch, parBranchWhile } from "./branch.js";
export { chain, chainWhile, promptWhile, singlePrompt } from "./chain.js";
export { type Condition, conditions, type WhileOptions } from "./conditions.js";
export { type Dispatched, parDispatch } from "./dispatch.js";
export type { FlowOptions } from "./flow.js";
export { FlowError, type FlowNode } from "./node.js";
export { promptFor } from "./prompt-for.js";
export { type Recombinator, recombine, treeOfThought } from "./recombine.js";
