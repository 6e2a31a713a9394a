import { sliceByColumn, truncateToWidth, visibleWidth, wrapTextWithAnsi } from "@earendil-works/pi-tui";

/** Wraps prose at words. The first line starts with `first`, and the others are indented to match. */
export function wrap(text: string, width: number, first = ""): string[] {
  const indent = visibleWidth(first);
  const lines = wrapTextWithAnsi(expandTabs(text), Math.max(2, width - indent));
  return lines.map((line, index) => `${index === 0 ? first : " ".repeat(indent)}${line}`);
}

/** Wraps one line. In a table's row, the last column wraps under itself. */
export function hang(line: string, width: number): string[] {
  const columns = /^.* {2}(?=\S)/.exec(line)?.[0] ?? "";
  return visibleWidth(columns) < width * 0.6 ? wrap(line.slice(columns.length), width, columns) : wrap(line, width);
}

/** Breaks a line of code at the edge, keeping every space. Each piece starts with `margin`. */
export function fold(line: string, width: number, margin = ""): string[] {
  const text = expandTabs(line);
  const room = Math.max(2, width - visibleWidth(margin));
  const total = visibleWidth(text);
  if (total <= room) return [margin + text];
  const pieces: string[] = [];
  for (let column = 0; column < total; ) {
    const piece = sliceByColumn(text, column, room, true);
    pieces.push(`${margin}${piece}\x1b[0m`);
    column += Math.max(1, visibleWidth(piece));
  }
  return pieces;
}

export function clip(line: string, width: number): string {
  return truncateToWidth(expandTabs(line), Math.max(1, width), "…");
}

function expandTabs(text: string): string {
  return text.replaceAll("\t", "    ");
}
