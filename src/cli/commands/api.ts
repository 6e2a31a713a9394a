import { Settings, settingsPath } from "../../settings/settings.js";
import { api } from "../api.js";
import { harmless } from "../display/harmless.js";
import type { Invocation } from "./command.js";

const EXAMPLES = `
Examples:
  jeeves api                                      show the endpoint and the file
  jeeves api model gpt-5.4 provider openai        set, in pairs
  jeeves api base_url=http://localhost:8000/v1    set, with =
  jeeves api provider unset                       remove`;

export async function run({ parser, args }: Invocation): Promise<number> {
  parser
    .argument("[words...]", "show, KEY, KEY VALUE, KEY=VALUE or KEY unset")
    .allowUnknownOption()
    .addHelpText("after", EXAMPLES)
    .parse(args, { from: "user" });
  const settings = new Settings(settingsPath());
  process.stdout.write(`${harmless(await api(parser.args, settings))}\n`);
  const warn = (lines: string[]) => process.stderr.write(harmless(lines.map((line) => `${line}\n`).join("")));
  warn(settings.warnings);
  // Showing is also how a user checks the file. A change succeeds even while another value is still wrong.
  if (parser.args.every((word) => word === "show")) settings.assertValid();
  warn(settings.problems);
  return 0;
}
