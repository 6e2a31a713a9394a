import type { Jeeves } from "../agent/jeeves.js";
import { UsageError } from "../errors.js";
import { type BranchOptions, parBranch } from "./branch.js";
import { chain } from "./chain.js";
import type { FlowNode } from "./node.js";

/** Makes a prompt of each item, and runs them as a chain or, with `branch`, as parallel branches. */
export async function promptFor<Item>(
  agent: Jeeves,
  items: Iterable<Item>,
  toPrompt: (item: Item, index: number) => string,
  options: BranchOptions & { branch?: boolean } = {},
): Promise<FlowNode[]> {
  // `Array.from` would take a number, a plain object or a promise for an empty list.
  if (!(Symbol.iterator in Object(items)))
    throw new UsageError("promptFor takes its items as an array or an iterable.");
  return (options.branch ? parBranch : chain)(agent, Array.from(items, toPrompt), options);
}
