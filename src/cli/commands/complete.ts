import { Command, type Option } from "commander";
import { argumentValues, type Candidate, optionValues } from "../completions/values.js";
import { harmlessLine } from "../display/harmless.js";
import type { Invocation } from "./command.js";
import { SUBCOMMANDS } from "./index.js";
import { run as runTask } from "./task.js";

/** `jeeves --complete WORDS…`, for the shells' scripts: prints what the last word could become. */
export async function complete(given: readonly string[]): Promise<number> {
  const words = joinedAtEquals(given);
  const current = words.at(-1) ?? "";
  const lines = (await candidates(words.slice(0, -1), current))
    .filter(({ value }) => value.startsWith(current) && harmlessLine(value) === value)
    .map(({ value, description = "" }) => `${value}\t${harmlessLine(description)}\n`);
  process.stdout.write(lines.join(""));
  return 0;
}

async function candidates(before: string[], current: string): Promise<Candidate[]> {
  const subcommand = SUBCOMMANDS.find(({ name }) => name === before[0]);
  let parser = await parserOf(subcommand ? await subcommand.load() : runTask);
  const positional: string[] = [];
  let pending: Option | undefined;
  const optionFor = (word = "") => parser.options.find(({ long, short }) => word === long || word === short);
  for (const word of before.slice(subcommand ? 1 : 0)) {
    const option = optionFor(word);
    const inner = pending ? undefined : parser.commands.find((command) => command.name() === word);
    if (inner) parser = inner;
    else if (!pending && !word.startsWith("-")) positional.push(word);
    pending = option?.required || option?.optional ? option : undefined;
  }
  const help = parser.createHelp();
  const joined = current.includes("=") ? optionFor(current.split("=")[0]) : undefined;
  if (joined) return optionValues(joined).map((one) => ({ ...one, value: `${joined.long}=${one.value}` }));
  if (current.startsWith("-"))
    return help.visibleOptions(parser).flatMap(({ long, description }) => (long ? { value: long, description } : []));
  if (pending) return optionValues(pending);
  if (before.length === 0) return SUBCOMMANDS.map(({ name, summary }) => ({ value: name, description: summary }));
  if (parser.commands.length > 0)
    return parser.commands.map((one) => ({ value: one.name(), description: one.description() }));
  const choices = parser.registeredArguments[positional.length]?.argChoices;
  return choices?.map((value) => ({ value })) ?? argumentValues(subcommand?.name ?? "", positional);
}

/** Every command describes itself to its parser before it does anything, so it is stopped there. */
async function parserOf(run: (invocation: Invocation) => Promise<number>): Promise<Command> {
  const parser = new Command();
  const described = new Error("The command has described itself.");
  parser.parse = parser.parseAsync = () => {
    throw described;
  };
  await run({ parser, args: [], stop: AbortSignal.abort() }).catch((error) => {
    if (error !== described) throw error;
  });
  return parser;
}

/** Bash splits `--mode=plan` into three words. */
function joinedAtEquals(words: readonly string[]): string[] {
  const joined: string[] = [];
  for (const [index, word] of words.entries()) {
    const continues = index > 0 && (word === "=" || words[index - 1] === "=");
    joined.push(continues ? joined.pop() + word : word);
  }
  return joined;
}
