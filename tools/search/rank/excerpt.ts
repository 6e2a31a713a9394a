import { wellFormed } from "../../../src/prompt/words.js";
import type { Segment } from "../protocol.js";
import type { Cluster, Source } from "./clusters.js";

const CONTEXT = 3;
/** The lines shown after a definition that matches. */
const OPENING = 7;
/** How far below a comment the definition that it describes may be. */
const COMMENT_REACH = 8;
const COMMENT = /^\s*(?:\/[/*]|\*|#(?:\s|$)|--|;;)/;
const LONGEST_LINE = 500;

/** A cluster with the context that belongs to it: that stops at a blank line above, and at the next definition below. */
export function excerpt(
  { lines, definitions }: Source,
  { first, last, peak }: Cluster,
): Omit<Segment, "path" | "score"> {
  const isBlank = (line: number): boolean => !lines[line]?.trim();
  const indent = (line: number): number => lines[line]?.search(/\S/) ?? 0;
  const starts = definitions.map(({ line }) => line);
  const below = starts.find((line) => line > last) ?? Number.POSITIVE_INFINITY;
  const describes = below - last <= COMMENT_REACH && COMMENT.test(lines[last] ?? "") && !isBlank(below - 1);
  const core = describes ? below : last;
  const next = starts.find((line) => line > core && indent(line) <= indent(peak)) ?? lines.length;

  let start = first;
  while (start > first - CONTEXT && !isBlank(start - 1)) start--;
  let end = Math.min(lines.length - 1, next - 1, Math.max(core + CONTEXT, starts.includes(peak) ? peak + OPENING : 0));
  while (end > core && (isBlank(end) || COMMENT.test(lines[end] ?? ""))) end--;
  return {
    startLine: start + 1,
    endLine: end + 1,
    text: lines
      .slice(start, end + 1)
      .map(bounded)
      .join("\n"),
  };
}

function bounded(line: string): string {
  return line.length > LONGEST_LINE ? `${wellFormed(line.slice(0, LONGEST_LINE))}…` : line;
}
