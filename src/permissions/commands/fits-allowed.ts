import type { Part } from "./command-line.js";
import { outputsOf } from "./effects.js";
import { allows } from "./patterns.js";
import { split } from "./split.js";

/** Whether a command does no more than run programs that fit the patterns. Even one that only reads must fit. */
export function fitsAllowed(patterns: readonly string[], { command, cwd }: { command: string; cwd: string }): boolean {
  const line = split(command, cwd);
  const isListed = (part: Part): boolean => patterns.some((pattern) => allows(pattern, part));
  return !line.doubt && outputsOf(line).length === 0 && line.parts.every(isListed);
}
