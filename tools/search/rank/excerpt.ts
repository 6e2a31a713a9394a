import { wellFormed } from "../../../src/text/shorten.js";
import type { Segment } from "../protocol.js";
import type { Cluster, Source } from "./clusters.js";

const CONTEXT = 3;
/** The lines shown after a definition that matches. */
const OPENING = 7;
/** How far below a comment or an annotation the code that it describes may be. */
const COMMENT_REACH = 8;
const COMMENT = /^\s*(?:\/[/*]|\*(?:[\s/]|$)|#(?:[\s:]|$)|--|;;|@\w)/;
const LONGEST_LINE = 500;

/** A cluster with the context that belongs to it: that stops at a blank line above, and at the next definition below. */
export function excerpt(
  { lines, definitions }: Source,
  { first, last, peak }: Cluster,
): Omit<Segment, "path" | "score"> {
  const isBlank = (line: number): boolean => !lines[line]?.trim();
  const isComment = (line: number): boolean => COMMENT.test(lines[line] ?? "");
  const indent = (line: number): number => lines[line]?.search(/\S/) ?? 0;

  let start = first;
  while (start > first - CONTEXT && !isBlank(start - 1)) start--;

  let described = last;
  while (isComment(described)) described++;
  const core = described - last <= COMMENT_REACH && !isBlank(described) ? described : last;
  const next = definitions.find(({ line }) => line > core && indent(line) <= indent(peak))?.line ?? lines.length;
  const opens = definitions.some(({ line }) => line === peak);
  let end = Math.min(next - 1, Math.max(core + CONTEXT, opens ? peak + OPENING : 0));
  while (end > core && (isBlank(end) || (isComment(end) && !isComment(core)))) end--;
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
