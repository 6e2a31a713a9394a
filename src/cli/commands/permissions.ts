import { Workspace } from "../../workspace/workspace.js";
import { harmless } from "../display/harmless.js";
import { settingsFrom, withSessionFlags } from "../flags.js";
import { permissionsCommand } from "../permissions.js";
import { openExtensions } from "../setup/extensions.js";
import type { Invocation } from "./command.js";

export async function run({ parser, args }: Invocation): Promise<number> {
  parser.argument("[words...]", "remove NUMBER…, or remove all");
  withSessionFlags(parser).parse(args, { from: "user" });
  const [settings, workspace] = [settingsFrom(parser.opts()), new Workspace()];
  const warn = (text: string): void => void process.stderr.write(`${harmless(text)}\n`);
  await openExtensions({ settings, workspace, notify: (level, text) => level === "warning" && warn(text) });
  for (const warning of [...settings.warnings, ...settings.problems]) warn(warning);
  const text = permissionsCommand(parser.args, { settings, workspace }, "jeeves permissions");
  process.stdout.write(`${harmless(text)}\n`);
  return 0;
}
