import { Option } from "commander";
import manifest from "../../../package.json" with { type: "json" };
import { UsageError } from "../../errors.js";
import { table } from "../display/figures.js";
import { type SessionFlags, settingsFrom, withSessionFlags } from "../flags.js";
import { runHeadless } from "../headless.js";
import { NO_RUN_ID } from "../history/runs.js";
import type { Invocation } from "./command.js";
import { SUBCOMMANDS } from "./index.js";

interface TaskFlags extends SessionFlags {
  print?: true;
  json?: true;
  outputSchema?: string;
  continue?: true;
  resume?: string | true;
}

/** `jeeves` with no subcommand: a conversation, or one task with `-p`. */
export async function run({ parser, args, stop }: Invocation): Promise<number> {
  parser
    .description(manifest.description)
    .argument("[task...]", "what to do; without -p, the first message")
    .option("-p, --print", "run headless: the answer on stdout, progress on stderr; piped input joins the task")
    .option("--json", "run headless, and print one JSON event a line")
    .option("--output-schema <file>", "run headless, and answer with JSON that fits this JSON Schema")
    .addOption(new Option("-c, --continue", "resume this folder's latest run").conflicts("resume"))
    .option("-r, --resume [id]", "resume a saved run; with no id, choose it from a list");
  withSessionFlags(parser)
    .version(manifest.version, "-v, --version", "print the version")
    .helpOption("-h, --help", "print this help")
    .addHelpText("after", epilogue)
    .parse(args, { from: "user" });

  const flags = parser.opts<TaskFlags>();
  const task = parser.args.join(" ");
  const { resume, outputSchema } = flags;
  const scripted = flags.print || flags.json || outputSchema !== undefined;
  const headless = scripted || (task !== "" && !process.stdin.isTTY);
  if (resume === true ? headless : resume?.trim() === "") throw new UsageError(NO_RUN_ID);
  const start = { task, settings: settingsFrom(flags), resume: resume ?? flags.continue, outputSchema };
  if (scripted) return runHeadless(start, flags.json ?? false, stop);
  return (await import("../interactive/start.js")).runInteractive(start, stop, resume === true);
}

function epilogue(): string {
  const commands = table(SUBCOMMANDS.map(({ name, summary }) => [`  jeeves ${name}`, summary]));
  const codes =
    "  0 answered, 1 failed, 2 bad usage or settings, 3 stopped at a limit or stuck,\n  or failed its check or schema, 130 interrupted";
  return `\nCommands:\n${commands}\n\nExit codes:\n${codes}`;
}
