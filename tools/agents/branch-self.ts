import * as z from "zod";
import { ToolError } from "../../src/errors.js";
import { Tool, type ToolContext, type ToolResult } from "../../src/toolkit/tool.js";
import { type Task, workApart } from "./apart.js";
import { Family } from "./family.js";
import { type Outcome, report, succeeded } from "./report.js";
import { say } from "./words.js";

const parameters = z.object({ prompt: z.array(z.string().trim().min(1)).min(1), write: z.boolean().default(false) });
type Arguments = z.output<typeof parameters>;

/** Works on several prompts at once, each from the current state, and returns only the answers. */
export class BranchSelfTool extends Tool<Arguments> {
  readonly stopToken = "</branch_self>";
  override effect = "read" as const;
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("branch_self");
  }

  async execute({ prompt: prompts, write }: Arguments, context: ToolContext): Promise<ToolResult> {
    const family = new Family(context);
    const most = family.settings.max_branches;
    if (prompts.length > most) throw new ToolError(say("too_many", { most }));

    const tasks = prompts.map((text, index) => ({
      name: `branch ${index + 1}`,
      prompt: say(write ? "writing_branch" : "reading_branch", { text }),
    }));
    const outcomes = write
      ? await workApart(this.name, family, tasks, (traits) => family.fork(traits))
      : await workInPlace(family, tasks);

    const answered = outcomes.filter(({ node }) => !node.error).length;
    const unapplied = outcomes.filter(({ delivery }) => delivery?.applied === false).length;
    const headline = say(unapplied > 0 ? "branched_unapplied" : "branched", {
      answered,
      total: outcomes.length,
      unapplied,
    });
    return { text: `${headline}\n${report(outcomes, context.room * 0.8)}`, failed: !outcomes.some(succeeded) };
  }
}

async function workInPlace(family: Family, tasks: readonly Task[]): Promise<Outcome[]> {
  const nodes = await family.run(
    tasks.map(({ name, prompt }) => ({ child: family.fork({ name, readOnly: true }), prompt })),
  );
  return nodes.map((node, index) => ({ name: (tasks[index] as Task).name, node }));
}
