import { readOptions, valuesOf } from "../programs/options.js";
import { type Argument, programName } from "./words.js";

const UNKNOWN: Argument = { value: undefined };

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
  ["xargs", "-0rtx -ILPdns= --null --no-run-if-empty"],
]);

export interface Unwrapped {
  inner: (readonly Argument[])[];
  /** Shell text that it runs. Undefined stands for text that cannot be seen. */
  scripts: (string | undefined)[];
  /** The wrapper does nothing of its own that needs approval. */
  transparent?: boolean;
}

/** The commands that a program is asked to run, for the programs where that can be told. */
export function unwrap(words: readonly Argument[]): Unwrapped {
  const [first, ...rest] = words;
  const program = programName(first?.value ?? "");
  const args = rest.map(({ value }) => value ?? "…");
  const isKnown = rest.every(({ value }) => value !== undefined);
  if (program === "eval") return { inner: [], scripts: [isKnown ? args.join(" ") : undefined] };
  if (/^(ba|da|z|k)?sh$/.test(program)) return { inner: [], scripts: shellScripts(args, rest) };
  if (program === "find") return { inner: foundCommands(rest), scripts: [] };
  const known = WRAPPERS.get(program);
  if (known === undefined || (program === "command" && /^-[vV]$/.test(args[0] ?? "")))
    return { inner: [], scripts: [] };
  const operands = readOptions(args, known, true)?.operands;
  if (!operands) return { inner: [], scripts: [undefined] };
  const start = program === "timeout" ? 1 : operands.findIndex((word) => !/^\w+=/.test(word));
  const command = start < 0 ? [] : rest.slice(rest.length - operands.length + start);
  if (command.length === 0) return { inner: [], scripts: [] };
  const inner = [program === "xargs" ? [...command, UNKNOWN] : command];
  return { inner, scripts: [], transparent: first?.value === "timeout" };
}

/** A script in a file is a program like any other. One that comes on standard input cannot be seen. */
function shellScripts(args: readonly string[], words: readonly Argument[]): Unwrapped["scripts"] {
  const options = readOptions(args, "-celnuvx -o= --login --norc --noprofile --version", true);
  if (!options?.operands.length || options.operands[0] === "-") return args[0] === "--version" ? [] : [undefined];
  return valuesOf(options, "-c").length > 0 ? [words.at(-options.operands.length)?.value] : [];
}

function foundCommands(words: readonly Argument[]): Argument[][] {
  return words.flatMap(({ value = "" }, index) => {
    if (!/^-(exec|ok)(dir)?$/.test(value)) return [];
    const rest = words.slice(index + 1);
    const end = rest.findIndex((word) => word.value === ";" || word.value === "+");
    return [rest.slice(0, end < 0 ? undefined : end).map((word) => (word.value?.includes("{}") ? UNKNOWN : word))];
  });
}
