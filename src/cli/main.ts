import { Command, CommanderError } from "commander";
import { UsageError } from "../errors.js";
import { removeLeftovers } from "../workspace/temporary-files.js";
import { SUBCOMMANDS } from "./commands/index.js";
import { run as runTask } from "./commands/task.js";
import { EXIT_CODES, untilStopped } from "./exit.js";
import { keepHeapSmall } from "./heap.js";

export function main(args: string[]): Promise<never> {
  keepHeapSmall();
  removeLeftovers();
  return untilStopped((stop) => dispatch(args, stop));
}

async function dispatch(args: string[], stop: AbortSignal): Promise<number> {
  if (args[0] === "--complete") return (await import("./commands/complete.js")).complete(args.slice(1));
  const subcommand = SUBCOMMANDS.find(({ name }) => name === args[0]);
  const name = subcommand ? `jeeves ${subcommand.name}` : "jeeves";
  const parser = new Command(name).exitOverride().configureOutput({ outputError: () => {} });
  try {
    if (!subcommand) return await runTask({ parser, args: args.join() === "help" ? ["--help"] : args, stop });
    const run = await subcommand.load();
    return await run({ parser: parser.description(subcommand.summary), args: args.slice(1), stop });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    // Commander also throws once it has printed the help or the version.
    if (error.exitCode === 0) return EXIT_CODES.answered;
    const quote = error.code === "commander.excessArguments" ? " If this is a task, put it in quotes." : "";
    throw new UsageError(`${error.message.replace(/^error: /, "")}${quote}\nSee: ${name} --help`);
  }
}
