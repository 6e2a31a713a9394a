import { stripVTControlCharacters } from "node:util";
import { sliceByColumn, truncateToWidth, visibleWidth, wrapTextWithAnsi } from "@earendil-works/pi-tui";
import { COLOUR } from "../display/style.js";
import { type Tone, toned } from "../display/tone.js";

const CODE_TONES: readonly Tone[] = ["code", "command", "diff", "change"];
/** Each cut reads a line from its start, so a minified file's line is cut in stretches, between colour codes. */
const LONGEST_LINE = 4000;
const STRETCH = new RegExp(`(?:\x1b\\[\\d+m|.){1,${LONGEST_LINE}}`, "gsu");

/** Wraps prose at words. The first line starts with `first`, and the others are indented to match. */
export function wrap(text: string, width: number, first = ""): string[] {
  const indent = visibleWidth(first);
  const lines = wrapTextWithAnsi(expandTabs(text), Math.max(2, width - indent));
  return lines.map((line, index) => `${index === 0 ? first : " ".repeat(indent)}${line}`);
}

/** Wraps lines. In a table, the last column wraps under itself, or goes under the others when they leave it no room. */
function hang(lines: readonly string[], width: number): string[] {
  const overflows = lines.some((line) => visibleWidth(line) > width);
  return lines.flatMap((line) => {
    const columns = /^.* {2}(?=\S)/.exec(line)?.[0] ?? "";
    const last = line.slice(columns.length);
    if (visibleWidth(columns) < width * 0.6) return wrap(last, width, columns);
    if (!overflows) return [line];
    return [...wrap(columns.replace(/(?<=\S) {2,}/g, "  ").trimEnd(), width), ...wrap(last, width, "    ")];
  });
}

/** Breaks a line of code at the edge, keeping every space. Each piece starts with `margin`, and the later ones with `indent` more spaces. */
export function fold(line: string, width: number, margin = "", indent = 0): string[] {
  const stretches = line.length > LONGEST_LINE ? (line.match(STRETCH) ?? []) : [];
  if (stretches.length > 1) return stretches.flatMap((stretch) => fold(stretch, width, margin, indent));
  const text = expandTabs(line);
  const total = visibleWidth(text);
  const pieces: string[] = [];
  for (let column = 0; column < total || pieces.length === 0; ) {
    const start = column === 0 ? margin : margin + " ".repeat(indent);
    const room = Math.max(2, width - visibleWidth(start));
    if (total <= room) return [margin + text];
    const piece = sliceByColumn(text, column, room, true);
    pieces.push(`${start}${piece}\x1b[0m`);
    column += Math.max(1, visibleWidth(piece));
  }
  return pieces;
}

/** Text in a tone as lines that fit. A numbered diff's long lines go on under the code, clear of the numbers. */
export function layOut(text: string, tone: Tone, width: number, margin = ""): string[] {
  const lines = toned(text, tone, COLOUR);
  const gutter = (line: string) => /^ *\d+ [-+ ] /.exec(stripVTControlCharacters(line))?.[0].length ?? 0;
  if (!CODE_TONES.includes(tone)) return hang(lines, width);
  return lines.flatMap((line) => fold(line, width, margin, tone === "change" ? gutter(line) : 0));
}

export function clip(line: string, width: number): string {
  return truncateToWidth(expandTabs(line), Math.max(1, width), "…");
}

function expandTabs(text: string): string {
  return text.replaceAll("\t", "    ");
}
