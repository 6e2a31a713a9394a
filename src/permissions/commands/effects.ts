import { basename, join } from "node:path";
import { isStream } from "../paths/path-rules.js";
import { isFolder, isPath, reach } from "../paths/walk.js";
import type { CommandLine, Part } from "./command-line.js";
import { split } from "./split.js";
import { programName } from "./words.js";

const WRITES_ALL = /^(rm|rmdir|unlink|shred|mv|ln|mkdir|touch|tee|truncate|chmod|chown|chgrp)$/;
const COMPRESSES = /^(g(un)?zip|b(un)?zip2|(un)?xz)$/;
const TRANSFERS = /^(cp|mv|ln|install)$/;

/** A path that is copied, moved or linked, and the path that it gets. */
export interface Transfer {
  /** Empty when only running the command would tell. */
  from: string;
  to: string;
}

/** What can be told of a command's changes without running it. */
export interface Effects {
  /** It is known to change no file. */
  readOnly: boolean;
  /** The files that its output is sent to. */
  outputs: string[];
  /** The paths that it gives to programs such as `rm` and `mv`. */
  targets: string[];
  moves: Transfer[];
}

export function effectsOf(command: string, cwd: string): Effects {
  const line = split(command, cwd);
  const outputs = outputsOf(line);
  const readOnly = !line.doubt && outputs.length === 0 && line.parts.every(({ reading }) => reading);
  const targets = line.parts.flatMap((part) => targetsOf(part, part.cwd ?? cwd));
  return { readOnly, outputs, targets, moves: line.parts.flatMap((part) => movesOf(part, part.cwd ?? cwd)) };
}

export function outputsOf({ redirections }: CommandLine): string[] {
  return redirections.filter(({ use, path }) => use === "write" && !isStream(path)).map(({ path }) => path);
}

export function targetsOf(part: Part, cwd: string): string[] {
  const [program, args] = invocationOf(part);
  const named = namesWritten(program, args)
    .filter(isPath)
    .map((name) => reach(cwd, name));
  return TRANSFERS.test(program) ? [...named, ...transfers(args, cwd).map(({ to }) => to)] : named;
}

export function movesOf(part: Part, cwd: string): Transfer[] {
  const [program, args] = invocationOf(part);
  return program === "mv" ? transfers(args, cwd).filter(({ from }) => from) : [];
}

/** Whether what it does to a folder among its targets may reach the files in it. */
export function fillsFolders(part: Part): boolean {
  return !/^(mkdir|rmdir|touch)$/.test(invocationOf(part)[0]);
}

function invocationOf({ words }: Part): [program: string, args: string[]] {
  const [path = "", ...args] = words.map(({ value }) => value ?? "");
  return [programName(path), args];
}

function namesWritten(program: string, args: readonly string[]): string[] {
  const operands = args.filter((word) => word && !word.startsWith("-"));
  const has = (option: RegExp): boolean => args.some((word) => option.test(word));
  if (WRITES_ALL.test(program)) return operands;
  if (COMPRESSES.test(program)) return has(/^(-\w*[cklt]|--(stdout|keep|list|test))/) ? [] : operands;
  if (program === "rsync") return operands.slice(-1);
  if (program === "dd") return args.filter((word) => word.startsWith("of=")).map((word) => word.slice(3));
  if (program !== "sed" || !has(/^(-[a-zA-Z]*i|--in-place)/)) return [];
  const isScript = (index: number): boolean => /^(-[a-hj-zA-Z]*[ef]|--expression|--file)$/.test(args[index - 1] ?? "");
  const files = args.filter((word, index) => word && !word.startsWith("-") && !isScript(index));
  return files.slice(files.length < operands.length || has(/^(-[ef].|--(expression|file)=)/) ? 0 : 1);
}

/** What goes into a folder keeps its name. */
function transfers(args: readonly string[], cwd: string): Transfer[] {
  const words = args.flatMap((word) => word.split(/(?<=^--target-directory)=/));
  const option = words.findIndex((word) => /^(-[a-zA-Z]*t|--target-directory)$/.test(word));
  const isOperand = (word: string): boolean => !word.startsWith("-");
  const last = option < 0 ? words.findLastIndex(isOperand) : option + 1;
  if (!words[last]) return [];
  const place = reach(cwd, words[last]);
  const into = isFolder(place) && !words.includes("-T");
  return words
    .filter((word, index) => index !== last && isOperand(word))
    .map((name) => ({ from: name && reach(cwd, name), to: into ? join(place, basename(name)) : place }));
}
