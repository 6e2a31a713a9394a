import { extentOf, visibleEnd } from "../../syntax/extent.js";
import { isComment } from "../../syntax/languages/language.js";
import { cut, endsLine, insert, lineEnd, lineStart, marginAt, splice, startsLine } from "../../syntax/spans.js";
import type { Syntax } from "../../syntax/syntax.js";
import type { Import } from "./imports.js";

/** Puts a name in order among others of its statement, on a line of its own if they are. */
export function addToList(syntax: Syntax, text: string, list: [Import, ...Import[]], { item, order }: Import): string {
  const previous = list.findLast((name) => name.order <= order);
  const { start, end } = previous ?? list[0];
  const commas = !syntax.language.importsByLine;
  const comma = /^\s*,/.exec(text.slice(end, lineEnd(text, end)))?.[0] ?? "";
  const continued = text.endsWith("\\\n", lineStart(text, start));
  if (continued || !startsLine(text, start) || !endsLine(text, end + comma.length)) {
    const separator = commas ? ", " : "; ";
    return previous ? insert(text, end, separator + item) : insert(text, start, item + separator);
  }
  const line = marginAt(text, start) + item;
  if (!previous) return insert(text, aboveComments(text, start), `${line}${commas ? "," : ""}\n`);
  const added = insert(text, lineEnd(text, end), `\n${line}${comma}`);
  return commas && !comma ? insert(added, end, ",") : added;
}

/** Puts a statement after that of `anchor`, or else where a file's imports begin. */
export function addStatement(syntax: Syntax, text: string, statement: string, anchor: Import | undefined): string {
  if (anchor && !statement.startsWith("from __future__")) {
    const { end } = anchor.whole;
    return insert(text, endsLine(text, end) ? lineEnd(text, end) : end, `\n${statement}`);
  }
  const top = prologueEnd(syntax, text);
  const below = text.slice(top);
  if (top === 0) return `${statement}\n${below.trim() && !anchor ? "\n" : ""}${below}`;
  return insert(text, top, `\n\n${statement}${/^\n[^\n]|^$/.test(below) ? "\n" : ""}`);
}

export function removeImport(text: string, { removable, whole }: Import): string {
  const { start, end } = removable;
  const [before, after] = [text.slice(whole.start, start), text.slice(end, whole.end)];
  const closing = after === "" || after === ";";
  const following = !closing && /^\s*[,;]/.exec(after)?.[0];
  if (following) {
    // The next name moves up to a keyword or bracket that would be left alone on its line.
    const opening = !startsLine(text, start) && !/[,;]\s*$/.test(before);
    const gap = (opening && /^[ \t]*\n\s*/.exec(after.slice(following.length))?.[0]) || "";
    const span = { start, end: end + following.length + gap.length };
    return gap ? splice(text, span, "") : cut(text, span);
  }
  // A name that is last and alone on its line goes with the line, and leaves a trailing comma where one is allowed.
  const separator = endsLine(text, end) && !closing ? /,[ \t]*$/ : /,[\s\\]*$/;
  const preceding = separator.exec(before)?.[0];
  return preceding ? splice(text, { start: start - preceding.length, end }, "") : cut(text, removable);
}

/** The end of the shebang, licence, docstring and package clause. A comment on the first symbol is not among them. */
function prologueEnd(syntax: Syntax, text: string): number {
  const { language } = syntax;
  return syntax.read(text, (root) => {
    const nodes = root.namedChildren;
    const code = nodes.find((node) => !isComment(node) && !language.prologue.test(node.text));
    const extent = code && extentOf(code, text, language);
    const limit = extent ? (extent.comments[0] ?? extent.start) : text.length;
    const last = nodes.findLast((node) => node.startIndex < limit);
    return last ? visibleEnd(last, text) : 0;
  });
}

/** The start of the line that holds `offset`, or of the comment lines just above it. */
function aboveComments(text: string, offset: number): number {
  const start = lineStart(text, offset);
  const above = text.slice(lineStart(text, start - 1), start);
  return /^\s*(#|\/\/)/.test(above) ? aboveComments(text, start - 1) : start;
}
