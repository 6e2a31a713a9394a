import { stripVTControlCharacters } from "node:util";
import { ToolError } from "../../../src/errors.js";
import { cutMiddle } from "../../../src/text/shorten.js";
import { say } from "../words.js";

/** A cell as nbformat 4 stores it. Text may be one string, or a list of lines. */
export interface Cell {
  cell_type: string;
  source?: unknown;
  outputs?: Record<string, unknown>[];
  [field: string]: unknown;
}

/** A cell as the model reads and writes it. */
export interface CellText {
  /** From 1. A new cell needs none. */
  number?: number;
  type: string;
  source: string;
  output: string;
}

const LONGEST_OUTPUT = 2000;
const MARK = String.raw` %%(?: (output)|(?: cell(?: (\d+)| new)?)?(?: \[(code|markdown|raw)\])?) *$`;
const HEADER = new RegExp(`^#${MARK}`);
/** A line of a cell that looks like a header is shown with one more #. */
const LOOKALIKE = new RegExp(`^#+${MARK}`);
const EMBEDDED = /(?<=;base64,)[\w+/=]{100}[\w+/=]*/g;

export function cellTextOf(cell: Cell, index: number): CellText {
  const outputs = (Array.isArray(cell.outputs) ? cell.outputs : []).map(outputText).filter(Boolean).join("\n");
  return {
    number: index + 1,
    type: cell.cell_type,
    source: embeddedData(cell, index).reduce((text, [label, data]) => text.replace(data, label), joined(cell.source)),
    output: cutMiddle(outputs, LONGEST_OUTPUT, () => say("output-cut")),
  };
}

/** The data URLs in a cell's source, each with the label that stands for it. */
export function embeddedData(cell: Cell, index: number): [label: string, data: string][] {
  return Array.from(joined(cell.source).matchAll(EMBEDDED), ([data], n) => [`[data ${index + 1}.${n + 1}]`, data]);
}

/** In the "percent" format, which editors and models know. */
export function formatCells(cells: readonly CellText[]): string {
  const body = (text: string): string =>
    text
      .split("\n")
      .map((line) => (LOOKALIKE.test(line) ? `#${line}\n` : `${line}\n`))
      .join("");
  return cells
    .map(
      ({ number, type, source, output }) =>
        `# %% cell ${number} [${type}]\n${body(source)}${output && `# %% output\n${body(output)}`}`,
    )
    .join("");
}

export function parseCells(text: string): CellText[] {
  const cells: { number?: number; type: string; source: string[]; output: string[] }[] = [];
  let lines: string[] | undefined;
  for (const line of text.replace(/\n$/, "").split("\n")) {
    const [header, output, number, type = "code"] = HEADER.exec(line) ?? [];
    if (header && !output) cells.push({ number: number ? Number(number) : undefined, type, source: [], output: [] });
    if (header) lines = cells.at(-1)?.[output ? "output" : "source"];
    else if (lines) lines.push(LOOKALIKE.test(line) ? line.slice(1) : line);
    else if (line.trim()) throw new ToolError(say("no-cell"));
  }
  return cells.map((cell) => ({ ...cell, source: cell.source.join("\n"), output: cell.output.join("\n") }));
}

function outputText(output: Record<string, unknown> | null): string {
  const { text, data, traceback, ename, evalue } = output ?? {};
  const forms: Record<string, unknown> = { ...(data as object) };
  const readable = forms["text/plain"] ?? forms["text/markdown"];
  const hidden = Object.keys(forms).filter((type) => readable === undefined || type.startsWith("image/"));
  const error =
    Array.isArray(traceback) && traceback.length > 0 ? traceback.join("\n") : ename && `${ename}: ${evalue}`;
  const parts = [text, readable, error, ...hidden.map((type) => say("output-hidden", { type }))].map(joined);
  // A progress bar redraws its line after each CR.
  const shown = parts.map((part) =>
    stripVTControlCharacters(part)
      .replace(/^.*\r(?=.)/gm, "")
      .trimEnd(),
  );
  return shown.filter(Boolean).join("\n").replace(EMBEDDED, "…");
}

function joined(text: unknown): string {
  return (Array.isArray(text) ? text.join("") : typeof text === "string" ? text : "").replaceAll("\r\n", "\n");
}
