import { mkdir, mkdtemp } from "node:fs/promises";
import { join } from "node:path";
import { Checkout } from "../../src/checkouts/checkout.js";
import { copyProject, type ProjectCopy } from "../../src/checkouts/copy-project.js";
import { unaimed } from "../../src/checkouts/git.js";
import { messageOf, ToolError } from "../../src/errors.js";
import type { FlowNode } from "../../src/flows/index.js";
import type { ToolIdentity } from "../../src/permissions/gate.js";
import { directories } from "../../src/settings/directories.js";
import type { ToolContext } from "../../src/toolkit/tool.js";
import { deliver } from "./deliver.js";
import type { Child, Family, Traits } from "./family.js";
import type { Outcome } from "./report.js";
import { say } from "./words.js";

export interface Task {
  name: string;
  prompt: string;
}

type Seat = Task & ProjectCopy & { checkout: Checkout };

/** Gives each task a child with its own copy of the project, then brings their changes back in order, as `tool`. */
export async function workApart(
  tool: string,
  family: Family,
  tasks: readonly Task[],
  makeChild: (traits: Traits) => Child,
): Promise<Outcome[]> {
  const { context } = family;
  const identity = requireWriting(tool, context);
  const seats = await prepare(tasks, context);
  const environment = unaimed(context.environment);
  const childFor = ({ name, cwd, checkout }: Seat): Child =>
    makeChild({ name, cwd, environment, middleware: [checkout.middleware] });
  const nodes = await family.run(seats.map((seat) => ({ child: childFor(seat), prompt: seat.prompt })));
  const outcomes: Outcome[] = [];
  for (const [index, { name, checkout, original }] of seats.entries()) {
    const node = nodes[index] as FlowNode;
    try {
      const delivery = await deliver({ checkout, original, finished: !node.error, identity }, context);
      await checkout.remove();
      outcomes.push({ name, node, delivery });
    } catch (error) {
      const note = say("copy_kept", { problem: messageOf(error), path: checkout.root });
      outcomes.push({ name, node, delivery: { applied: false, note } });
    }
  }
  return outcomes;
}

/** Refuses before anything is spent on work that could not be brought back. Gives the tool's identity as a writer. */
export function requireWriting(tool: string, { agent }: ToolContext): ToolIdentity {
  const identity = { name: tool, effect: "write", group: "agents" } as const;
  if (!agent.options.permissions.offers(identity)) throw new ToolError(say("cannot_write"));
  return identity;
}

/** The copies are kept with Jeeves's state and not with temporary files, so that work outlasts a crash. */
async function prepare(tasks: readonly Task[], context: ToolContext): Promise<Seat[]> {
  const { environment, workspace, signal } = context;
  const home = join(directories(environment).state, "branches");
  await mkdir(home, { recursive: true, mode: 0o700 });
  const checkouts: Checkout[] = [];
  const seats: Seat[] = [];
  try {
    for (const task of tasks) {
      signal.throwIfAborted();
      context.progress(`Copying the project for ${task.name}\n`);
      const day = new Date().toISOString().slice(0, 10);
      const checkout = new Checkout(await mkdtemp(join(home, `${day}-`)), { environment });
      checkouts.push(checkout);
      seats.push({ ...task, checkout, ...(await copyProject(checkout, workspace.root, context.mayRead)) });
    }
    return seats;
  } catch (error) {
    await Promise.allSettled(checkouts.map((checkout) => checkout.remove()));
    throw error;
  }
}
