import { ToolError } from "../../../src/errors.js";
import { extentOf } from "../../syntax/extent.js";
import { listSymbols } from "../../syntax/find-symbol.js";
import { parts } from "../../syntax/languages/language.js";
import { endsLine, insert, lineEnd, lineStart, marginAt, type Span, splice, startsLine } from "../../syntax/spans.js";
import type { CodeSymbol } from "../../syntax/symbols.js";
import type { Syntax } from "../../syntax/syntax.js";
import { say } from "../words.js";
import { type Slot, unitOf } from "./indentation.js";

/** Opens a place for a new symbol: after those of the same name, or else last in its class or its file. */
export function newSlot(
  syntax: Syntax,
  text: string,
  symbols: readonly CodeSymbol[],
  name: string,
  code: string,
): Slot {
  const scope = name.slice(0, Math.max(0, name.lastIndexOf(".")));
  const owners = symbols.filter(({ body }) => body?.scope === scope);
  // A Rust method belongs in the type's own `impl`, not in that of a trait.
  const owner = owners.length === 1 ? owners[0] : owners.find((symbol) => /\bimpl \w+$/.test(symbol.name));
  const neighbour =
    symbols.findLast((symbol) => symbol.name === name) ??
    (owners.length > 0
      ? undefined
      : symbols.findLast((symbol) => symbol.depth === 0 && symbol.name.startsWith(`${scope}.`)));
  if (neighbour && endsLine(text, neighbour.end)) {
    const end = lineEnd(text, neighbour.end);
    return open(text, { start: end, end }, "\n\n", marginAt(text, neighbour.start), "");
  }
  if (!owner && owners.length > 1) throw new ToolError(say("several-owners", { scope, choices: listSymbols(owners) }));
  if (owner?.body) return lastInBody(syntax, text, owner, owner.body);
  if (scope && !syntax.language.looseMember?.test(code)) {
    throw new ToolError(say("no-owner", { scope, choices: listSymbols(symbols.filter(({ body }) => body)) || "none" }));
  }
  return lastInFile(syntax, text);
}

function lastInBody(syntax: Syntax, text: string, owner: CodeSymbol, body: NonNullable<CodeSymbol["body"]>): Slot {
  if (body.semicolonAt !== undefined) {
    const closed = { ...body, end: body.end + 1, semicolonAt: undefined };
    return lastInBody(syntax, insert(text, body.semicolonAt, ";"), owner, closed);
  }
  const { language } = syntax;
  const outer = marginAt(text, owner.start);
  const from = language.offside ? body.start : body.start + 1;
  const inside = text.slice(from, language.offside ? body.end : body.end - 1);
  const firstMember = from + inside.length - inside.trimStart().length;
  const ownLine = inside.trim() !== "" && startsLine(text, firstMember);
  const margin = ownLine ? marginAt(text, firstMember) : outer + (unitOf(syntax, text) ?? language.indent);
  if (!language.offside) {
    const gap = { start: from + inside.trimEnd().length, end: body.end - 1 };
    return open(text, gap, inside.trim() ? "\n\n" : "\n", margin, `\n${outer}`);
  }
  if (inside !== "pass" && inside !== "...") return open(text, { start: body.end, end: body.end }, "\n\n", margin, "");
  return open(text, { start: text.slice(0, from).trimEnd().length, end: body.end }, "\n", margin, "");
}

function lastInFile(syntax: Syntax, text: string): Slot {
  const { language } = syntax;
  const gap = language.offside ? "\n\n\n" : "\n\n";
  const epilogue = syntax.read(text, (root) =>
    parts(root)
      .filter(({ startIndex }) => language.epilogue?.test(text.slice(startIndex, startIndex + 100)))
      .map((node) => extentOf(node, text, language))
      .at(0),
  );
  if (epilogue) {
    const start = lineStart(text, epilogue.comments[0] ?? epilogue.start);
    return open(text, { start, end: start }, "", "", gap);
  }
  const end = lineEnd(text, text.trimEnd().length);
  return open(text, { start: end, end: text.length }, end === 0 ? "" : gap, "", text.slice(end) || "\n");
}

function open(text: string, gap: Span, above: string, margin: string, below: string): Slot {
  const start = gap.start + above.length + margin.length;
  return { text: splice(text, gap, above + margin + below), start, end: start, margin };
}
