import * as z from "zod";
import { ignoredFieldsWarning } from "../../src/instructions/ignored-fields.js";
import { Tool, type ToolContext, type ToolResult } from "../../src/toolkit/tool.js";
import type { AgentDefinition } from "./agent-definition.js";
import { definitionGate, unusableTools } from "./definition-gate.js";
import { Family } from "./family.js";
import { replyOf } from "./report.js";
import { say } from "./words.js";

const parameters = z.object({ task: z.string().trim().min(1) });
const used = new WeakSet<AgentDefinition>();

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
  const { name, role, maxSteps, readOnly } = definition;
  const family = new Family(context);
  warnOfUnheld(definition, context);
  const limits = definitionGate(definition, context);
  const child = family.recruit({ name, limits, maxSteps, readOnly }, say("defined_role", { name, role }));
  return replyOf({ name, node: await family.runOne(child, task) }, "defined_stopped");
}

/** Names what a definition asks for and does not get, the first time that it is used. */
function warnOfUnheld(definition: AgentDefinition, context: ToolContext): void {
  if (used.has(definition)) return;
  used.add(definition);
  const ignored = [...definition.ignoredFields, ...unusableTools(definition, context).map((tool) => `tools: ${tool}`)];
  const text = ignoredFieldsWarning(`the sub-agent ${definition.name}`, ignored);
  if (ignored.length > 0) context.agent.emit({ type: "notice", level: "warning", text });
}
