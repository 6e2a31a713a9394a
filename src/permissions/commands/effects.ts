import { basename } from "node:path";
import { readingOf } from "./readers.js";
import { type CommandLine, type Part, split } from "./split.js";
import { reach } from "./words.js";

const STREAM = /^\/dev\/(null|zero|u?random|std(in|out|err))$/;
const WRITES_ALL = /^(rm|rmdir|unlink|shred|mv|ln|mkdir|touch|tee|truncate|chmod|chown|chgrp)$/;
const WRITES_LAST = /^(cp|install|rsync)$/;

/** What can be told of a command's changes without running it. */
export interface Effects {
  /** It is known to change no file. */
  readOnly: boolean;
  /** The files that its output is sent to. */
  outputs: string[];
  /** The paths that it gives to programs such as `rm` and `mv`. */
  targets: string[];
}

export function effectsOf(command: string, cwd: string): Effects {
  const line = split(command, cwd);
  const outputs = outputsOf(line);
  const readOnly = !line.doubt && outputs.length === 0 && line.parts.every(readingOf);
  return { readOnly, outputs, targets: line.parts.flatMap((part) => targetsOf(part, part.cwd ?? cwd)) };
}

export function outputsOf({ redirections }: CommandLine): string[] {
  return redirections.filter(({ use, path }) => use === "write" && !isStream(path)).map(({ path }) => path);
}

export function targetsOf({ words }: Part, cwd: string): string[] {
  const [program = "", ...args] = words.map(({ value }) => value ?? "");
  return namesWritten(basename(program), args).map((name) => reach(cwd, name));
}

export function isStream(path: string): boolean {
  return STREAM.test(path);
}

function namesWritten(program: string, args: readonly string[]): string[] {
  const operands = args.filter((word) => word && !word.startsWith("-"));
  if (WRITES_ALL.test(program)) return operands;
  if (WRITES_LAST.test(program)) return operands.slice(-1);
  if (program === "dd") return args.filter((word) => word.startsWith("of=")).map((word) => word.slice(3));
  return program === "sed" && args.some((word) => /^(-[a-zA-Z]*i|--in-place)/.test(word)) ? operands.slice(1) : [];
}
