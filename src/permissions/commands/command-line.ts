import type { Files } from "../paths/walk.js";
import type { Invocation } from "../programs/readers.js";
import type { Reading } from "../programs/reading.js";

/** One program that a command line would run. */
export interface Part extends Invocation {
  /** As written, without redirections or variables that are known to be harmless. */
  source: string;
  /** The same with those variables, and with a wrapper such as `timeout` that has no part of its own. */
  written?: string;
  /** What it looks at, if it is known to do nothing else. */
  reading?: Reading;
  /** The files that `find -delete` would remove. */
  deletes?: Files;
}

export interface CommandLine {
  parts: Part[];
  redirections: { use: "read" | "write"; path: string }[];
  /** Every word, wherever it stands, as far as it can be expanded. */
  words: string[];
  /** The text of its here-documents. */
  documents: string[];
  /** Input reaches some part from the command line itself, so that part's words do not say all that it does. */
  feeds: boolean;
  /** The first thing in it that cannot be judged without running it. */
  doubt?: string;
  /** It has a redirection that is not among `redirections`. */
  redirectsBlindly?: boolean;
  /** It may run programs that are not among `parts`. */
  opaque?: boolean;
}
