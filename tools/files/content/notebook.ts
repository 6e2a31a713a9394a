import { findNodeAtLocation, parseTree } from "jsonc-parser";
import { ToolError } from "../../../src/errors.js";
import { nodeCrypto } from "../../../src/workspace/crypto.js";
import { splitLines } from "../../../src/workspace/line-diff.js";
import { say } from "../words.js";
import { type Cell, type CellText, cellTextOf, embeddedData, formatCells, parseCells } from "./notebook-text.js";

const EMPTY = `${JSON.stringify({ cells: [], metadata: {}, nbformat: 4, nbformat_minor: 5 }, null, 1)}\n`;
const CELL_TYPES: unknown[] = ["code", "markdown", "raw"];

/** A Jupyter notebook, which the model reads and edits as text. */
export class Notebook {
  readonly #shown: CellText[];

  /** Undefined for anything but nbformat 4, such as a notebook with the marks of a merge conflict. */
  static parse(json: string): Notebook | undefined {
    try {
      const { cells, nbformat_minor: minor } = JSON.parse(strict(json));
      const isValid = cells.every((cell: Cell) => CELL_TYPES.includes(cell.cell_type));
      return isValid ? new Notebook(json, cells, minor >= 5) : undefined;
    } catch {
      return undefined;
    }
  }

  static empty(): Notebook {
    return new Notebook(EMPTY, [], true);
  }

  private constructor(
    private readonly json: string,
    private readonly cells: readonly Cell[],
    private readonly hasIds: boolean,
  ) {
    this.#shown = cells.map(cellTextOf);
  }

  get text(): string {
    return formatCells(this.#shown);
  }

  /** The JSON for the cells in `text`. All but the cells that changed is copied, character for character. */
  withText(text: string): string {
    if (text === this.text) return this.json;
    const { json } = this;
    const tree = parseTree(strict(json));
    const { offset = 0, length = 0, children = [] } = (tree && findNodeAtLocation(tree, ["cells"])) ?? {};
    const unit = /^\s*\{\n([ \t]*)/.exec(json)?.[1] ?? "";
    const margin = (depth: number): string => unit && `\n${unit.repeat(depth)}`;
    const wanted = parseCells(text);
    const parts = this.#originsOf(wanted).map((origin, index) => {
      const cell = this.#cellFor(wanted[index] as CellText, origin);
      const node = cell === this.cells[origin] && children[origin];
      return node
        ? json.slice(node.offset, node.offset + node.length)
        : JSON.stringify(cell, null, unit).replaceAll("\n", margin(2));
    });
    const list = parts.length === 0 ? "[]" : `[${margin(2)}${parts.join(`,${margin(2)}`)}${margin(1)}]`;
    return json.slice(0, offset) + list + json.slice(offset + length);
  }

  /** The index of the old cell that each stands for, or -1. The source counts first, since a model may renumber. */
  #originsOf(wanted: readonly CellText[]): number[] {
    const origins = wanted.map(() => -1);
    const free = new Set(this.#shown.keys());
    const same = (...fields: (keyof CellText)[]): void => {
      for (const [index, cell] of wanted.entries()) {
        if (origins[index] !== -1) continue;
        const origin = [...free].find((old) => fields.every((field) => this.#shown[old]?.[field] === cell[field]));
        if (origin !== undefined && free.delete(origin)) origins[index] = origin;
      }
    };
    same("number", "source", "output");
    same("source", "output");
    same("source");
    same("number", "output");
    same("number");
    return origins;
  }

  /** A cell whose code changes loses its outputs, which no longer follow from it. */
  #cellFor({ type, source, output }: CellText, origin: number): Cell {
    const [old, shown] = [this.cells[origin], this.#shown[origin]];
    if (output.trim() && !this.#shown.some((cell) => cell.output === output.trimEnd())) {
      throw new ToolError(say("output-edited"));
    }
    const sameSource = shown?.type === type && shown.source === source;
    if (old && sameSource && Boolean(output.trim()) === Boolean(shown.output)) return old;
    const whole = this.cells
      .flatMap(embeddedData)
      .reduce((text, [label, data]) => text.replaceAll(`;base64,${label}`, `;base64,${data}`), source);
    const { outputs: _outputs, execution_count: _count, attachments, ...kept } = old ?? ({} as Partial<Cell>);
    const fields = {
      ...(this.hasIds && { id: nodeCrypto().randomUUID().slice(0, 8) }),
      metadata: {},
      ...kept,
      ...(type === "code" ? { execution_count: null, outputs: [] } : { attachments }),
      cell_type: type,
      source: typeof old?.source === "string" ? whole : splitLines(whole),
    };
    // Jupyter sorts the keys. Another program's order is kept.
    const order = old?.cell_type === type ? Object.keys(old) : Object.keys(fields).sort();
    return { ...Object.fromEntries(order.map((key) => [key, undefined])), ...fields };
  }
}

/** Python also writes NaN and Infinity. Their stand-ins are as long, so that every offset stays. */
function strict(json: string): string {
  if (!/NaN\b|Infinity\b/.test(json)) return json;
  return json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|NaN|Infinity/g, (token) =>
    token[0] === '"' ? token : "0".padEnd(token.length),
  );
}
