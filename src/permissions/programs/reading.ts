import type { Files } from "../paths/walk.js";

/** One argument, as the program will receive it. */
export interface Argument {
  /** Undefined when only running the command would tell. */
  value: string | undefined;
  /** It is a file's name that a glob matched. */
  matched?: boolean;
  /** The files that it stands for, when `find` or `xargs` supplies it. */
  files?: Files;
  /** It comes from xargs, which may supply nothing, or a name that looks like an option. */
  piped?: boolean;
}

/** All that a read-only command looks at. */
export interface Reading {
  /** `list` sees names and sizes, and `read` sees content. */
  use: "list" | "read";
  paths: readonly string[];
  /** The files that it reaches without naming them, as a recursive search does. */
  reaches?: Files;
  /** Present when it prints nothing but the names of these files. */
  prints?: Files;
}

/** Undefined when these arguments may make the program do more than read. `input` names the files piped into it. */
export type Reader = (args: readonly string[], cwd: string, input?: Files, piped?: boolean) => Reading | undefined;

export const NOTHING: Reading = { use: "list", paths: [] };

export function together(...lists: (Files | undefined)[]): Files {
  return async function* (workspace) {
    for (const files of lists) if (files) yield* files(workspace);
  };
}
