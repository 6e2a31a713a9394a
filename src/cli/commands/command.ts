import type { Command } from "commander";

export interface Invocation {
  /** Named and described already. Add arguments and options, then call `parser.parse(args, { from: "user" })`. */
  parser: Command;
  args: string[];
  /** Aborted by a signal, or when the output closes. */
  stop: AbortSignal;
}

export interface Subcommand {
  name: string;
  summary: string;
  /** Imports the function that carries the command out and gives its exit code. */
  load(): Promise<(invocation: Invocation) => Promise<number>>;
}
