import * as z from "zod";
import { Tool, type ToolContext, type ToolResult } from "../../src/toolkit/tool.js";
import type { AgentDefinition } from "./agent-definition.js";
import { Family } from "./family.js";
import { replyOf } from "./report.js";
import { toolFilter } from "./tool-filter.js";
import { say } from "./words.js";

const parameters = z.object({ task: z.string().trim().min(1) });

/** Hands a task to the sub-agent that a Markdown file defines. */
export class DefinedAgentTool extends Tool<z.output<typeof parameters>> {
  readonly stopToken: string;
  override effect = "read" as const;
  override readonly parameters = parameters;

  constructor(
    tag: string,
    private readonly definition: AgentDefinition,
  ) {
    super();
    this.stopToken = `</${tag}>`;
  }

  get systemDescription(): string {
    return say("defined_agent", { tag: this.name, description: this.definition.description });
  }

  execute({ task }: z.output<typeof parameters>, context: ToolContext): Promise<ToolResult> {
    return runDefinedAgent(this.definition, task, context);
  }
}

/** Each task gets a new agent, so several may be at work in one role. */
export async function runDefinedAgent(
  definition: AgentDefinition,
  task: string,
  context: ToolContext,
): Promise<ToolResult> {
  const { name, role, maxSteps } = definition;
  const family = new Family(context);
  const mayUse = toolFilter(definition, context);
  const child = family.recruit({ name, mayUse, maxSteps }, say("defined_role", { name, role }));
  return replyOf({ name, node: await family.runOne(child, task) }, "defined_stopped");
}
