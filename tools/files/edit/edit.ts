export interface Edit {
  old: string;
  next: string;
  /** Which of several exact matches to take, from 1. */
  occurrence?: number | "all";
  /** The occurrence was given once for several edits, so it is not for those that match once. */
  unlessUnique?: boolean;
  /** The old text may not start or end inside a line. */
  wholeLines?: boolean;
  /** The edit is at the end of the file, and this is what becomes of the last line break. */
  lastBreak?: "add" | "remove" | "keep";
}

/** The characters from `start` up to `end`, and what takes their place. */
export interface Match {
  start: number;
  end: number;
  replacement(): string;
}
