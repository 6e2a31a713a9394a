import { ToolError } from "../../../src/errors.js";
import { fenced } from "../../../src/text/fence.js";
import { ambiguous, endingIn, listSymbols, named, notFound, parseSelector } from "../../syntax/find-symbol.js";
import { cut, lineEnd, marginAt, type Span, splice } from "../../syntax/spans.js";
import { type CodeSymbol, symbolsOf } from "../../syntax/symbols.js";
import type { Syntax } from "../../syntax/syntax.js";
import { addedErrors } from "../../syntax/syntax-errors.js";
import { say } from "../words.js";
import { fit } from "./indentation.js";
import { newSlot } from "./new-slot.js";

export interface Rewrite {
  text: string;
  /** What was done, for the model. */
  note?: string;
}

/** Replaces a symbol with `content`, adds it if it is new, or removes it if `content` is blank. */
export function rewriteSymbol(
  syntax: Syntax,
  text: string,
  written: string,
  content: string,
  symbols = symbolsOf(syntax, text),
): Rewrite {
  const selector = parseSelector(written);
  const matches = named(symbols, selector);
  if (matches.length > 1) throw ambiguous(matches, written);
  const [target] = matches;
  const code = content
    .replaceAll("\r\n", "\n")
    .replace(/^\s*\n/, "")
    .trimEnd();
  if (!target && !code) throw notFound(symbols, written);
  const members = target ? [] : endingIn(symbols, selector);
  if (members.length > 0) throw new ToolError(say("member-meant", { symbol: written, choices: listSymbols(members) }));

  const slot = target
    ? { text, start: startOf(target, text, code), end: target.end, margin: marginAt(text, target.start) }
    : newSlot(syntax, text, symbols, selector.name, code);
  const fitted = code && fit(syntax, code, slot);
  const after = target && !code ? remove(syntax, text, target) : splice(slot.text, slot, fitted);
  if (after === text) return { text };
  requireSound(syntax, text, after);

  const now = symbolsOf(syntax, after);
  requireOthersKept(symbols, now, target);
  if (target && !code) return { text: after, note: say("removed", { symbol: target.id }) };
  const defined = now.filter((symbol) => overlaps(symbol, { start: slot.start, end: slot.start + fitted.length }));
  const placed = defined.filter(({ start, name }) => start >= slot.start && (target || name === selector.name));
  if (placed.length === 0) throw new ToolError(say("not-a-definition", { symbol: written }));
  requireNoRepeats(
    symbols,
    defined.filter(({ depth, name }) => depth === placed[0]?.depth && name !== selector.name),
    target,
  );
  if (!target) return { text: after, note: addedNote(selector.name, code, defined) };
  const kept = placed.some(({ name }) => name === target.name);
  const note = say(kept ? "replaced" : "renamed", { symbol: target.id, name: placed[0]?.name ?? "" });
  return { text: after, note: note + droppedPrefix(text.slice(target.start, target.end), code) };
}

/** A Rust type whose only `impl` is of a trait gets the new method there, which is right only if the trait has it. */
function addedNote(symbol: string, code: string, around: readonly CodeSymbol[]): string {
  const trait = around.find(({ name, body }) => /\bimpl .+ for /.test(name) && symbol.startsWith(`${body?.scope}.`));
  if (!trait) return say("added", { symbol });
  const values = { symbol, block: trait.name, scope: trait.body?.scope ?? "" };
  if (/^\s*pub\b/m.test(code)) throw new ToolError(say("not-in-trait", values));
  return say("added-to-trait", values);
}

export function requireSound(syntax: Syntax, before: string, after: string): void {
  const errors = addedErrors(syntax, before, after);
  if (errors) throw new ToolError(say("would-break", { errors: fenced(errors) }));
}

/** The comments above stay, unless the new code brings a doc comment of its own or repeats them. */
function startOf(target: CodeSymbol, text: string, code: string): number {
  const first = code.slice(0, lineEnd(code, 0)).trim();
  const repeated = target.comments.find((start) => text.slice(start, lineEnd(text, start)).trim() === first);
  const documented = first.startsWith(text.slice(target.docStart, target.docStart + 3).trim());
  return repeated ?? (documented ? target.docStart : target.start);
}

/** A Python block may not be empty, so its last statement leaves `pass` behind. */
function remove(syntax: Syntax, text: string, target: CodeSymbol): string {
  const span = { start: target.docStart, end: target.end };
  const after = cut(text, span);
  return syntax.language.offside && addedErrors(syntax, text, after) ? splice(text, span, "pass") : after;
}

/** Code can parse and still take its neighbours with it, as when one statement declares two names. */
function requireOthersKept(before: CodeSymbol[], after: CodeSymbol[], target: CodeSymbol | undefined): void {
  const names = new Set(after.map(({ name }) => name));
  const isMember = (symbol: CodeSymbol): boolean => !!target && symbol.depth > target.depth && overlaps(symbol, target);
  const lost = before.filter((symbol) => symbol !== target && !isMember(symbol) && !names.has(symbol.name));
  if (lost.length > 0) throw new ToolError(say("would-lose", { choices: listSymbols(lost) }));
}

/** In Python and JavaScript, a second definition would silently hide the first. */
function requireNoRepeats(before: CodeSymbol[], extras: CodeSymbol[], target: CodeSymbol | undefined): void {
  const others = before.filter((symbol) => !target || !overlaps(symbol, target));
  const repeated = others.filter(({ name }) => extras.some((extra) => extra.name === name));
  if (repeated.length > 0) throw new ToolError(say("would-repeat", { choices: listSymbols(repeated) }));
}

/** Leaving out a decorator or `export` is easy to do unawares, and no parser objects. */
function droppedPrefix(old: string, code: string): string {
  const prefix = /^(@[\w.]+|#\[\w+|export\b|pub\b)/.exec(old)?.[0];
  return prefix && !code.includes(prefix) ? ` ${say("dropped", { prefix })}` : "";
}

function overlaps(one: Span, other: Span): boolean {
  return one.start < other.end && other.start < one.end;
}
