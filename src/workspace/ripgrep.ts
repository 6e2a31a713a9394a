import { spawn } from "node:child_process";
import { ToolError } from "../errors.js";
import { IgnoreRules } from "./ignore-rules.js";
import { repositoryRoot } from "./workspace.js";

const MAX_RECORD_LENGTH = 65_536;
const MAX_ERROR_LENGTH = 2000;

export interface RipgrepOptions {
  cwd: string;
  signal?: AbortSignal;
  /** What ends a record. Default: a newline. */
  separator?: string;
}

/** The files under `cwd` that are not ignored, in no order, as relative paths with forward slashes. */
export async function* projectFiles(options: Omit<RipgrepOptions, "separator">): AsyncGenerator<string> {
  for await (const names of projectFileBatches(options)) yield* names;
}

/** The same, many at a time, which is far quicker for a caller that wants them all. */
export function projectFileBatches(options: Omit<RipgrepOptions, "separator">): AsyncGenerator<string[]> {
  return recordBatches(["--files", "--null", ...walkArguments(options.cwd)], { ...options, separator: "\0" });
}

/** Walks dotfiles too, and honours .gitignore even outside a repository. Links are not followed. */
export function walkArguments(cwd: string, rules = new IgnoreRules(cwd, cwd)): string[] {
  return [
    "--hidden",
    // Inside a repository, --no-require-git would also apply the ignore files above it, such as a home folder's `*`.
    repositoryRoot(cwd) ? [] : "--no-require-git",
    rules.standsAlone ? ["--no-require-git", "--no-ignore-parent"] : [],
    rules.setAside ? "--no-ignore" : [],
    "--glob=!.git",
    "--glob=!node_modules/",
  ].flat();
}

/**
 * Streams the records that the bundled ripgrep prints, each cut to a bounded length. Leaving the loop ends the
 * process. Unreadable files are passed over; a bad pattern or option is a `ToolError`.
 */
export async function* ripgrep(args: readonly string[], options: RipgrepOptions): AsyncGenerator<string> {
  for await (const records of recordBatches(args, options)) yield* records;
}

async function* recordBatches(args: readonly string[], options: RipgrepOptions): AsyncGenerator<string[]> {
  const { cwd, signal, separator = "\n" } = options;
  const { rgPath } = await import("@vscode/ripgrep");
  signal?.throwIfAborted();
  const quiet = ["--no-config", "--no-messages", "--no-ignore-messages", "--path-separator=/"];
  const child = spawn(rgPath, [...quiet, ...args], { cwd, signal, stdio: ["ignore", "pipe", "pipe"] });
  let complaint = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    complaint = (complaint + text).slice(0, MAX_ERROR_LENGTH);
  });
  const ended = new Promise<Error | number | null>((resolve) => child.on("error", resolve).on("close", resolve));
  try {
    let pending = "";
    for await (const chunk of child.stdout.setEncoding("utf8")) {
      const records = `${pending}${chunk}`.split(separator).map((record) => record.slice(0, MAX_RECORD_LENGTH));
      pending = records.pop() ?? "";
      yield records;
    }
    const outcome = await ended;
    signal?.throwIfAborted();
    if (outcome instanceof Error) throw outcome;
    if (outcome === 2 && complaint) throw new ToolError(complaint.replace(/^rg: /, "").trim());
    if (pending) yield [pending];
  } finally {
    child.kill();
  }
}
