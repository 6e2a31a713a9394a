import { builtInTools } from "../../../tools/index.js";
import { Jeeves } from "../../agent/jeeves.js";
import { ScriptedModel } from "../../models/scripted.js";
import { Workspace } from "../../workspace/workspace.js";
import { agentOptions, permissionOptions } from "../agent-options.js";
import { harmless, harmlessJson } from "../display/harmless.js";
import { settingsFrom, withSessionFlags } from "../flags.js";
import { openExtensions } from "../setup/extensions.js";
import { toolsCommand } from "../tools.js";
import type { Invocation } from "./command.js";

const EXAMPLES = `
Examples:
  jeeves tools                     list them; nothing is loaded
  jeeves tools github              load one, and show it with its actions
  jeeves tools enable run_code     switch on, and save that
  jeeves tools disable run_code    switch off, and save that`;

export async function run({ parser, args, stop }: Invocation): Promise<number> {
  parser.argument("[words...]", "NAME, enable NAME… or disable NAME…").option("--json", "print a JSON list");
  withSessionFlags(parser).addHelpText("after", EXAMPLES).parse(args, { from: "user" });
  const settings = settingsFrom(parser.opts());
  const warn = (text: string): void => void process.stderr.write(`${harmless(text)}\n`);
  const { entries } = await openExtensions({ settings, workspace: new Workspace(), notify: (_, text) => warn(text) });
  for (const warning of settings.warnings) warn(warning);
  settings.assertValid();

  // This agent takes no step, so it needs neither a key nor a saved run.
  const options = () => ({ ...agentOptions(settings.values), permissions: permissionOptions(settings.values) });
  const agent = new Jeeves({ ...options(), client: new ScriptedModel([]), tools: [...builtInTools, ...entries] });
  settings.onChange(() => agent.configure(options()));
  stop.addEventListener("abort", () => void agent.close());
  try {
    const { text, profiles } = await toolsCommand(parser.args, agent.tools, settings);
    process.stdout.write(`${parser.opts().json ? harmlessJson(profiles) : harmless(text)}\n`);
    return 0;
  } finally {
    await agent.close();
  }
}
