import * as z from "zod";
import { messageOf, ToolError } from "../../src/errors.js";
import { directories } from "../../src/settings/directories.js";
import { oneLine } from "../../src/text/shorten.js";
import { Tool, type ToolContext, type ToolOutput } from "../../src/toolkit/tool.js";
import type { AgentDefinition } from "./agent-definition.js";
import { isDefinedAgent } from "./defined-agent.js";
import { runDefinedAgent } from "./defined-agent-tool.js";
import { Family } from "./family.js";
import { replyOf } from "./report.js";
import { SavedAgents } from "./saved-agents.js";
import { say } from "./words.js";

const text = z.string().trim().min(1).optional();
const parameters = z.object({
  name: z
    .string()
    .toLowerCase()
    .regex(/^[a-z0-9][a-z0-9_-]{0,39}$/, "use up to 40 letters, digits, _ and -")
    .optional(),
  directive: text,
  tool: z.array(z.string()).default([]),
  message: text,
  forget: z.boolean().default(false),
});
type Arguments = z.output<typeof parameters>;

/** Creates named agents that are saved for the project, and messages them, in this run or a later one. */
export class DelegateTool extends Tool<Arguments> {
  readonly stopToken = "</delegate>";
  override effect = "read" as const;
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("delegate");
  }

  override access({ name, forget }: Arguments) {
    return forget && name ? [{ kind: "action", description: `Delete the saved agent ${name}` } as const] : [];
  }

  async execute({ name, directive, tool, message, forget }: Arguments, context: ToolContext): Promise<ToolOutput> {
    const saved = new SavedAgents(directories(context.environment).state, context.workspace.root);
    const asked = Boolean(directive || message || forget);
    if (name === undefined && asked) throw new ToolError(say("name_needed"));
    if (tool.length > 0 && !directive) throw new ToolError(say("tools_are_fixed"));
    if (forget && (directive || message)) throw new ToolError(say("forget_alone"));
    if (name === undefined || !asked) return listing(saved, definedAgents(context));
    if (forget) {
      saved.forget(name);
      return say("forgotten", { name });
    }

    const defined =
      !directive && !saved.has(name) && definedAgents(context).find((one) => one.name.toLowerCase() === name);
    if (defined && message) return runDefinedAgent(defined, message, context);

    const family = new Family(context);
    if (directive) saved.create(name, { directive, tools: checkedTools(tool, context) });
    if (!message) return say("created", { name });
    const definition = saved.read(name);
    return saved.withRun(name, async (run) => {
      const role = say("role", { name, directive: definition.directive });
      const child = family.recruit({ name, journal: run }, role, definition.tools);
      if (run.snapshot) child.agent.restore(run.snapshot);
      return replyOf({ name, node: await family.runOne(child, message) }, "agent_stopped");
    });
  }
}

function checkedTools(given: readonly string[], { agent }: ToolContext): string[] | undefined {
  const names = given.flatMap((list) => list.split(/[\s,]+/)).filter(Boolean);
  const own = agent.tools
    .list()
    .flatMap(({ entry, whyOff }) => (whyOff ? [] : [entry.name, entry.group ?? entry.name]));
  const unknown = names.find((name) => !own.includes(name));
  if (unknown) throw new ToolError(say("not_yours", { tool: unknown, tools: [...new Set(own)].join(", ") }));
  return names.length > 0 ? names : undefined;
}

function definedAgents({ agent }: ToolContext): AgentDefinition[] {
  return agent.tools.list().flatMap(({ entry, whyOff }) => (!whyOff && isDefinedAgent(entry) ? entry.definition : []));
}

function listing(saved: SavedAgents, defined: readonly AgentDefinition[]): string {
  const lines = saved.names().map((name) => {
    try {
      const { directive, tools } = saved.read(name);
      return `${name} (${tools?.join(", ") ?? say("all_tools")}): ${oneLine(directive, 200)}`;
    } catch (error) {
      return `${name}: ${messageOf(error)}`;
    }
  });
  const files = defined.map(({ name, description }) =>
    say("defined_line", { name, description: oneLine(description, 200) }),
  );
  return [say("saved_agents", { count: lines.length }), ...lines, ...files].join("\n");
}
