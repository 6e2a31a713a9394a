/** All that a read-only command looks at. */
export interface Reading {
  /** `list` sees names and sizes, `read` sees content, and `search` sees the content of all that is under a folder. */
  use: "list" | "read" | "search";
  paths: readonly string[];
  /** For a search, the options with which ripgrep lists at least the files that it would open. */
  filter?: readonly string[];
}

/** Undefined when these arguments may make the program do more than read. */
export type Reader = (args: readonly string[], cwd: string) => Reading | undefined;

export const NOTHING: Reading = { use: "list", paths: [] };
