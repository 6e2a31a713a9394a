import { ToolError } from "../../../src/errors.js";
import { oneLine } from "../../../src/text/shorten.js";
import { say } from "../words.js";
import type { Edit } from "./edit.js";

const FILE_HEADER = /^(?:(?:diff|index) .*\n)*--- .*\n\+\+\+ .*\n/;

/** Not `^` with the `m` flag, for which a lone CR or U+2028 in a line's text would start a line too. */
const HUNK_HEADER = /(?<![^\n])@@[^\n]*/;

/** Reads lines marked - and +, with or without the context and headers of a unified diff. Line numbers are ignored. */
export function editsInDiff(diff: string, text: string): Edit[] {
  const body = diff.replaceAll("\r\n", "\n").replace(FILE_HEADER, "");
  if (/^--- .*\n\+\+\+ .*\n@@/m.test(body)) throw new ToolError(say("diff-files"));
  const edits = body
    .split(HUNK_HEADER)
    .map((hunk) => hunk.replace(/^\n+/, "").split("\n"))
    .map((lines) => lines.slice(0, lines.findLastIndex((line) => line.trim() !== "") + 1))
    .filter((lines) => lines.length > 0)
    .flatMap((lines) => editsInHunk(lines, text));
  if (edits.length === 0) throw new ToolError(say("diff-empty"));
  return edits;
}

/** With no context to join them, groups of - and + lines may lie anywhere in the file. */
function editsInHunk(lines: readonly string[], text: string): Edit[] {
  const unmarked = lines.find((line) => /^[^-+ \\]/.test(line));
  if (unmarked) throw new ToolError(say("diff-unmarked", { line: oneLine(unmarked, 80) }));
  if (!lines.some((line) => /^[-+]/.test(line))) return [];
  const whole = editOf(lines);
  if (lines.some((line) => line.startsWith(" ")) || `\n${text}\n`.includes(`\n${whole.old}`)) return [whole];
  const groups = lines.join("\n").split(/\n{2,}(?=-)|(?<=(?:^|\n)\+[^\n]*)\n(?=-)/);
  return groups.map((group) => editOf(group.split("\n").filter(Boolean)));
}

function editOf(lines: readonly string[]): Edit {
  const side = (other: string): string =>
    lines
      .filter((line) => line[0] !== other && line[0] !== "\\")
      .map((line) => `${line.slice(1)}\n`)
      .join("");
  // "\ No newline at end of file" speaks of the line above it.
  const bare = lines.flatMap((line, index) => (line[0] === "\\" ? [lines[index - 1]?.[0]] : []));
  const [oldIsBare, newIsBare] = [bare.some((sign) => sign !== "+"), bare.some((sign) => sign !== "-")];
  const lastBreak = oldIsBare ? (newIsBare ? "keep" : "add") : newIsBare ? "remove" : undefined;
  return { old: side("+"), next: side("-"), wholeLines: true, lastBreak };
}
