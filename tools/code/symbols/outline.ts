import * as z from "zod";
import { ToolError } from "../../../src/errors.js";
import type { Access } from "../../../src/permissions/gate.js";
import { fenced } from "../../../src/text/fence.js";
import { oneLine } from "../../../src/text/shorten.js";
import { Tool, type ToolContext } from "../../../src/toolkit/tool.js";
import { readTextFile } from "../../../src/workspace/text-file.js";
import { named, notFound, parseSelector } from "../../syntax/find-symbol.js";
import { type CodeSymbol, symbolsOf } from "../../syntax/symbols.js";
import { Syntax } from "../../syntax/syntax.js";
import { faultsOf } from "../../syntax/syntax-errors.js";
import { say } from "../words.js";

/** What a result needs besides the symbols. */
const FRAME = 400;
/** An outline is to spare the model from reading the file, however large the budget. */
const LONGEST_OUTLINE = 40_000;

const parameters = z.object({ name: z.string().min(1), symbol: z.string().optional() });
type Arguments = z.infer<typeof parameters>;

export class OutlineTool extends Tool<Arguments> {
  readonly stopToken = "</outline>";
  override readonly effect = "read";
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("outline");
  }

  override access({ name }: Arguments, { workspace }: ToolContext): Access[] {
    return [{ kind: "read", path: workspace.resolve(name) }];
  }

  async execute(args: Arguments, { workspace, room }: ToolContext): Promise<string> {
    const name = workspace.display(args.name);
    const file = readTextFile(workspace.resolve(args.name), name);
    if (!file) throw new ToolError(say("no-file", { name }));
    const syntax = await Syntax.of(name);
    const all = symbolsOf(syntax, file.text);
    const symbols = args.symbol ? withMembers(all, args.symbol) : all;
    const shown = fitting(symbols, Math.min(room, LONGEST_OUTLINE) - FRAME);
    const [fault] = faultsOf(syntax, file.text);
    return [
      say("outlined", { name, count: symbols.length, lines: file.text.trimEnd().split("\n").length }),
      shown.length > 0 && fenced(shown.map(row).join("\n")),
      shown.length < symbols.length && say("outline-cut", { count: symbols.length - shown.length }),
      fault && say("outline-faulty", { line: fault.line }),
    ]
      .filter(Boolean)
      .join("\n");
  }
}

function withMembers(symbols: CodeSymbol[], written: string): CodeSymbol[] {
  const selector = parseSelector(written);
  const owners = named(symbols, selector);
  if (owners.length === 0) throw notFound(symbols, written);
  const inOwner = ({ start }: CodeSymbol): boolean => owners.some((owner) => owner.start <= start && start < owner.end);
  return symbols.filter((symbol) => inOwner(symbol) || symbol.name.startsWith(`${selector.name}.`));
}

/** When not all fit, members give way to their classes, so that the whole file is still covered. */
function fitting(symbols: readonly CodeSymbol[], room: number): CodeSymbol[] {
  let left = room;
  const kept = symbols
    .toSorted((one, other) => one.depth - other.depth)
    .filter((symbol) => {
      left -= row(symbol).length + 1;
      return left >= 0;
    });
  return kept.sort((one, other) => one.start - other.start);
}

function row({ depth, kind, id, startLine, endLine }: CodeSymbol): string {
  return `${"  ".repeat(depth)}${oneLine(`${kind} ${id}`, 200)} ${startLine}-${endLine}`;
}
