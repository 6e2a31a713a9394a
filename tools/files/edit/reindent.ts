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
  const style = styleOf(trusted, stepOf([...old, ...next].slice(startsAtText ? 1 : 0)), file);

  const result: string[] = [];
  let copied = 0;
  for (const { oldStart, oldEnd, newStart, newEnd } of diffLines(old, next)) {
    const written = next.slice(newStart, newEnd).map((line, offset) => {
      if (!line.trim()) return "";
      const near = Math.max(0, Math.min(oldStart + offset, oldEnd - 1));
      const leads = startsAtText && newStart + offset === 0 && widthOf(line) === 0;
      return (leads ? first.actual : indentFor(widthOf(line), near, trusted, style)) + line.trimStart();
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
function indentFor(width: number, near: number, anchors: readonly Anchor[], { modelStep, unit }: Style): string {
  const distance = (anchor: Anchor): number => Math.abs(anchor.width - width) * 1e6 + Math.abs(anchor.index - near);
  const anchor = anchors.reduce((best, other) => (distance(other) < distance(best) ? other : best));
  const columns = width - anchor.width;
  if (columns === 0) return anchor.actual;
  const levels = Math.trunc(columns / modelStep);
  const total = Math.max(0, widthOf(anchor.actual) + levels * widthOf(unit) + (columns % modelStep));
  return unit === "\t" ? "\t".repeat(Math.floor(total / TAB_WIDTH)) + " ".repeat(total % TAB_WIDTH) : " ".repeat(total);
}

/** The commonest change of indentation from line to line. A change of one column is a block comment's star. */
function stepOf(lines: readonly string[]): number | undefined {
  const widths = lines.filter((line) => line.trim()).map(widthOf);
  const counts = new Map<number, number>();
  for (const [index, width] of widths.entries()) {
    const step = Math.abs(width - (widths[index - 1] ?? width));
    if (step > 1) counts.set(step, (counts.get(step) ?? 0) + 1);
  }
  return [...counts].sort(([a, aCount], [b, bCount]) => bCount - aCount || a - b)[0]?.[0];
}

function widthOf(line: string): number {
  return indentOf(line).replaceAll("\t", " ".repeat(TAB_WIDTH)).length;
}
