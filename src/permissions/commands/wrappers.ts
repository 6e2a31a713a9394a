import type { Files } from "../paths/walk.js";
import { searchOf } from "../programs/find.js";
import { endOfCommand } from "../programs/find-expression.js";
import { has, type Options, readOptions, valuesOf } from "../programs/options.js";
import { type Invocation, XARGS_OPTIONS } from "../programs/readers.js";
import type { Argument } from "../programs/reading.js";
import { asXargsSplits } from "../programs/supplied.js";
import { programName } from "./words.js";

/** Programs that run the command in their operands, with the options that are understood. */
const WRAPPERS = new Map([
  ["builtin", ""],
  ["command", "-p"],
  ["doas", "-n -u="],
  ["env", "-i -u="],
  ["exec", "-cl -a="],
  ["nice", "-# -n="],
  ["nohup", ""],
  ["setsid", "-fw"],
  ["stdbuf", "-ioe="],
  ["sudo", "-EHnS -gu="],
  ["time", "-pv"],
  ["timeout", "-ks= --foreground --preserve-status --signal= --kill-after="],
  ["xargs", XARGS_OPTIONS],
]);

export interface Unwrapped {
  inner: (readonly Argument[])[];
  /** Shell text that it runs. Undefined stands for text that cannot be seen. */
  scripts: (string | undefined)[];
  /** The wrapper does nothing of its own that needs approval. */
  transparent?: boolean;
  /** The files that `find -delete` would remove. */
  deletes?: Files;
}

/** The commands that a program is asked to run, for the programs where that can be told. */
export function unwrap({ words, cwd, input }: Omit<Invocation, "setsVariables">): Unwrapped {
  const [first, ...rest] = words;
  const program = programName(first?.value ?? "");
  const args = rest.map(({ value }) => value ?? "…");
  const isKnown = rest.every(({ value }) => value !== undefined);
  if (program === "eval") return { inner: [], scripts: [isKnown ? args.join(" ") : undefined] };
  if (/^(ba|da|z|k)?sh$/.test(program)) return { inner: [], scripts: shellScripts(args, rest) };
  if (program === "find") return unwrapFind(rest, isKnown ? cwd : undefined);
  const known = WRAPPERS.get(program);
  if (known === undefined || (program === "command" && /^-[vV]$/.test(args[0] ?? "")))
    return { inner: [], scripts: [] };
  const options = readOptions(args, known, true);
  // To xargs, whatever follows -i in the same word is the marker.
  const ambiguous =
    program === "xargs" &&
    args.slice(0, args.length - (options?.operands.length ?? 0)).some((word) => /^-[0rtx]*i./.test(word));
  if (!options || ambiguous) return { inner: [], scripts: [undefined] };
  const { operands } = options;
  const start = program === "timeout" ? 1 : program === "xargs" ? 0 : operands.findIndex((word) => !/^\w+=/.test(word));
  const command = start < 0 ? [] : rest.slice(rest.length - operands.length + start);
  if (command.length === 0) return { inner: [], scripts: [] };
  const inner = [program === "xargs" ? withInput(command, options, cwd, input?.files) : command];
  return { inner, scripts: [], transparent: first?.value === "timeout" };
}

/** A script in a file is a program like any other. One that comes on standard input cannot be seen. */
function shellScripts(args: readonly string[], words: readonly Argument[]): Unwrapped["scripts"] {
  const options = readOptions(args, "-celnuvx -o= --login --norc --noprofile --version", true);
  if (!options?.operands.length || options.operands[0] === "-") return args[0] === "--version" ? [] : [undefined];
  return valuesOf(options, "-c").length > 0 ? [words.at(-options.operands.length)?.value] : [];
}

/** The command that xargs runs. With -I, the input takes the place of a marker, and otherwise it comes last. */
function withInput(command: readonly Argument[], options: Options, cwd?: string, names?: Files): Argument[] {
  const splitsOddly = valuesOf(options, "-d").some((text) => text !== "\\n");
  const files = names && cwd !== undefined && !splitsOddly ? asXargsSplits(names, cwd) : undefined;
  const supplied = { value: undefined, files, piped: true };
  const markers = [...valuesOf(options, "-I"), ...(has(options, "-i") ? ["{}"] : [])];
  if (markers.length === 0) return [...command, supplied];
  // A later -n or -L cancels -I.
  const last = has(options, "-n", "-L", "--max-args") ? [supplied] : [];
  return [...markers.reduce((words, marker) => replacing(words, marker, supplied), command), ...last];
}

function unwrapFind(words: readonly Argument[], cwd: string | undefined): Unwrapped {
  const args = words.map(({ value }) => value);
  const search = cwd === undefined ? undefined : searchOf(args as string[], cwd);
  const commands = search?.commands ?? [];
  for (let index = 0; !search && index < args.length; index++) {
    if (!/^-(exec|ok)(dir)?$/.test(args[index] ?? "")) continue;
    commands.push([index + 1, endOfCommand(args, index + 1)]);
  }
  const found = { value: undefined, files: search?.found };
  const inner = commands.map(([start, end]) => replacing(words.slice(start, end), "{}", found));
  return { inner, scripts: [], deletes: search?.actions.includes("-delete") ? search.found : undefined };
}

/** A name inside a longer word makes a path that cannot be judged, which matters to any program but echo. */
function replacing(words: readonly Argument[], marker: string, name: Argument): Argument[] {
  const echoes = words[0]?.value === "echo";
  return words.map((word) => {
    if (!word.value?.includes(marker)) return word;
    return word.value === marker || echoes ? name : { value: undefined };
  });
}
