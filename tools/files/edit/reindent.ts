import { diffLines } from "../../../src/workspace/line-diff.js";

const TAB_WIDTH = 4;

export interface Blocks {
  /** The lines as the model quoted them, and as it wants them. */
  old: readonly string[];
  next: readonly string[];
  /** The file's own lines for `old`, one for one. */
  found: readonly string[];
}

/** How the model indented a line of `old`, and how the file does. */
interface Anchor {
  index: number;
  width: number;
  actual: string;
}

interface Indent {
  /** Negative when the line would start left of the margin. */
  columns: number;
  text: string;
}

/** The new lines in the file's indentation. A line that the edit does not change is the file's own, byte for byte. */
export function reindent({ old, next, found }: Blocks, file: readonly string[]): string[] {
  const anchors = old.flatMap((line, index) =>
    line.trim() ? [{ index, width: widthOf(line), actual: indentOf(found[index] ?? "") }] : [],
  );
  // A quotation often starts at the first line's text, and then only the later lines show the model's indentation.
  const [first, second] = anchors;
  const startsAtText =
    first?.width === 0 && first.actual !== "" && second?.actual === indentOf(old[second?.index ?? 0] ?? "");
  const trusted = startsAtText ? anchors.slice(1) : anchors;
  const style = styleOf(trusted, stepOf(...[old, next].map((lines) => lines.slice(startsAtText ? 1 : 0))), file);

  const placed = (index: number, near: number): Indent => {
    const width = widthOf(next[index] ?? "");
    const leads = startsAtText && index === 0 && width === 0;
    return leads ? { columns: widthOf(first.actual), text: first.actual } : indentFor(width, near, trusted, style);
  };
  // A block that would cross the margin stops at it as a whole, so that its lines keep their relative indentation.
  const overhang = next.reduce(
    (most, line, index) => (line.trim() ? Math.max(most, -placed(index, index).columns) : most),
    0,
  );
  if (overhang > 0) {
    return next.map(
      (line, index) => line.trim() && spaced(placed(index, index).columns + overhang, style) + line.trimStart(),
    );
  }

  const result: string[] = [];
  let copied = 0;
  for (const { oldStart, oldEnd, newStart, newEnd } of diffLines(old, next)) {
    const written = next.slice(newStart, newEnd).map((line, offset) => {
      const near = Math.max(0, Math.min(oldStart + offset, oldEnd - 1));
      return line.trim() && placed(newStart + offset, near).text + line.trimStart();
    });
    result.push(...found.slice(copied, oldStart), ...written);
    copied = oldEnd;
  }
  return [...result, ...found.slice(copied)];
}

export function indentOf(line: string): string {
  return /^[ \t]*/.exec(line)?.[0] ?? "";
}

/** One of the model's levels is `modelStep` columns, and one of the file's is `unit`. */
interface Style {
  modelStep: number;
  unit: string;
}

function styleOf(anchors: readonly Anchor[], modelStep: number | undefined, file: readonly string[]): Style {
  const indents = anchors.map(({ actual }) => actual).filter(Boolean);
  const sample = indents.length > 0 ? indents : file.map(indentOf).filter(Boolean);
  const tabbed = sample.filter((indent) => indent.startsWith("\t")).length * 2 > sample.length;
  const fileStep = stepOf(file) ?? modelStep ?? TAB_WIDTH;
  const shifts = new Set(anchors.map(({ width, actual }) => width - widthOf(actual)));
  const sameScale = shifts.size === 1 && new Set(anchors.map(({ width }) => width)).size > 1;
  if (tabbed) return { modelStep: modelStep ?? TAB_WIDTH, unit: "\t" };
  return { modelStep: sameScale ? fileStep : (modelStep ?? fileStep), unit: " ".repeat(fileStep) };
}

/** Measured from the quoted line that is closest in depth, and then in place. */
function indentFor(width: number, near: number, anchors: readonly Anchor[], style: Style): Indent {
  const distance = (anchor: Anchor): number => Math.abs(anchor.width - width) * 1e6 + Math.abs(anchor.index - near);
  const anchor = anchors.reduce((best, other) => (distance(other) < distance(best) ? other : best));
  const columns = width - anchor.width;
  const levels = Math.trunc(columns / style.modelStep);
  const total = widthOf(anchor.actual) + levels * widthOf(style.unit) + (columns % style.modelStep);
  return { columns: total, text: columns === 0 ? anchor.actual : spaced(Math.max(0, total), style) };
}

function spaced(columns: number, { unit }: Style): string {
  if (unit !== "\t") return " ".repeat(columns);
  return "\t".repeat(Math.floor(columns / TAB_WIDTH)) + " ".repeat(columns % TAB_WIDTH);
}

/** The commonest change of indentation from line to line. A change of one column is a block comment's star. */
function stepOf(...blocks: (readonly string[])[]): number | undefined {
  const counts = new Map<number, number>();
  for (const widths of blocks.map((lines) => lines.filter((line) => line.trim()).map(widthOf))) {
    for (const [index, width] of widths.entries()) {
      const step = Math.abs(width - (widths[index - 1] ?? width));
      if (step > 1) counts.set(step, (counts.get(step) ?? 0) + 1);
    }
  }
  return [...counts].sort(([a, aCount], [b, bCount]) => bCount - aCount || a - b)[0]?.[0];
}

function widthOf(line: string): number {
  return indentOf(line).replaceAll("\t", " ".repeat(TAB_WIDTH)).length;
}
