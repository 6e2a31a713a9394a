import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { JeevesOptions } from "../../../src/agent/options.js";
import { agentTools } from "../../../tools/agents/index.js";
import { fileTools } from "../../../tools/files/index.js";
import { terminalTools } from "../../../tools/terminal/index.js";
import { answering } from "../../flows/support.js";
import { call, harness } from "../../support/agent.js";
import { scratch } from "../../support/scratch.js";

type Reply = string | Error | ((prompt: string) => string | Promise<string>);

/**
 * A parent and its children, at a dollar a reply. A child takes its replies from the script whose key comes first in
 * its directive, and says "finished" when that runs out.
 */
export function family(
  scripts: Record<string, Reply[]>,
  { home = scratch(), ...options }: Partial<JeevesOptions> & { home?: string } = {},
) {
  const parent: string[] = [];
  const prompts: Record<string, string[]> = {};
  const model = answering((directive, prompt) => {
    if (directive === "Do the task.") return parent.shift() ?? "All done.";
    const keys = Object.keys(scripts).filter((key) => directive.includes(key));
    const [key = "other"] = keys.sort((a, b) => directive.indexOf(a) - directive.indexOf(b));
    prompts[key] = [...(prompts[key] ?? []), prompt];
    const reply = scripts[key]?.shift() ?? "finished";
    return typeof reply === "function" ? reply(prompt) : reply;
  });
  const environment = { PATH: process.env.PATH, HOME: home, ...options.environment };
  const tools = [...fileTools, ...terminalTools, ...agentTools];
  const base = harness({ client: model, tools, maxRetries: 0, ...options, environment });
  const branches = join(home, ".local/state/jeevescli/branches");
  return {
    ...base,
    model,
    home,
    parent,
    prompts,
    /** The parent makes one call. */
    async use(tool: string, args: Record<string, unknown> = {}, signal?: AbortSignal) {
      parent.push(call(tool, args));
      return (await base.agent.respondOnce({ signal })).calls[0];
    },
    read: (name: string) => readFileSync(join(base.root, name), "utf8"),
    has: (name: string) => existsSync(join(base.root, name)),
    /** The copies and patches that are still on disk. */
    leftovers: () => (existsSync(branches) ? readdirSync(branches).map((name) => join(branches, name)) : []),
  };
}

export const setFile = (name: string, content: string) => call("set_file", { name, content });
export const edit = (name: string, old_text: string, new_text: string) =>
  call("edit_file", { name, old_text, new_text });
export const run = (command: string) => call("terminal", { command });
