import { ToolError } from "../../../src/errors.js";
import { fenced } from "../../../src/text/fence.js";
import { oneLine } from "../../../src/text/shorten.js";
import type { Syntax } from "../../syntax/syntax.js";
import { type Rewrite, requireSound } from "../symbols/rewrite-symbol.js";
import { say } from "../words.js";
import { addStatement, addToList, removeImport } from "./import-layout.js";
import { hasOtherCode, type Import, importsOf } from "./imports.js";

/** What files keep in a group of its own: imports of the project's own modules, and Java's static ones. */
const SET_APART = /^from \.|["']\.\.?\/|\buse (crate|self|super)::|^import static /;

/** An imported name, with the statement that the model wrote it in. */
type Request = Import & { written: string };

/** Adds and removes imports name by name. With both, the new ones take the place of the old. */
export function rewriteImports(syntax: Syntax, text: string, add: string[], remove: string[]): Rewrite {
  const present = importsOf(syntax, text);
  const wanted = add.flatMap((statements) => requests(syntax, statements));
  const unwanted = remove.flatMap((statements) => requests(syntax, statements));
  const absent = unwanted.find((request) => !among(present, request));
  if (absent) {
    const imports = fenced(present.map(({ statement }) => statement).join("\n"));
    throw new ToolError(say("no-import", { statement: absent.statement, imports }));
  }
  const leaving = present.filter((name) => among(unwanted, name) && !among(wanted, name));
  const arriving = wanted.filter((request, index) => !among([...present, ...wanted.slice(0, index)], request));

  let after = text;
  for (const request of arriving) after = addImport(syntax, after, request, leaving);
  for (const name of leaving) {
    const found = importsOf(syntax, after).find(({ statement }) => statement === name.statement);
    if (found) after = removeImport(after, found);
  }
  requireSound(syntax, text, after);
  const counts = { added: arriving.length, removed: leaving.length, present: wanted.length - arriving.length };
  const mixed = !mixesForms(present) && mixesForms(importsOf(syntax, after));
  return { text: after, note: say("imports-changed", counts) + (mixed ? ` ${say("imports-mixed")}` : "") };
}

function requests(syntax: Syntax, statements: string): Request[] {
  const given = statements.replaceAll("\r\n", "\n").trim();
  const text = hasOtherCode(syntax, given) ? `${given};` : given;
  const names = importsOf(syntax, text);
  if (names.length === 0 || hasOtherCode(syntax, text)) {
    throw new ToolError(say("not-an-import", { text: oneLine(given, 100), example: syntax.language.importExample }));
  }
  return names.map((name) => ({ ...name, written: text.slice(name.whole.start, name.whole.end) }));
}

function addImport(syntax: Syntax, text: string, request: Request, leaving: readonly Import[]): string {
  const present = importsOf(syntax, text);
  // It came with the statement of an earlier name.
  if (among(present, request)) return text;
  const fellows = importsOf(syntax, request.written);
  for (const { local, statement } of fellows) {
    const rival = present.find((name) => local && name.local === local && name.statement !== statement);
    if (rival && !among(leaving, rival)) throw new ToolError(say("name-taken", { statement: rival.statement }));
  }
  const [first, ...others] = present.filter(
    (name) => name.listed && name.leading && request.list && name.list === request.list,
  );
  if (first) return addToList(syntax, text, [first, ...others], request);
  const statement = fellows.some((name) => among(present, name)) ? request.statement : request.written;
  const anchor = present.find((name) => among(leaving, name)) ?? neighbourOf(request, present);
  return addStatement(syntax, text, statement, anchor);
}

/** One of the same form is best: in an ES module, `require` exists only below the line that makes it. */
function neighbourOf(request: Request, present: readonly Import[]): Import | undefined {
  const alike = present.filter(({ form }) => form === request.form);
  const first = alike.filter(({ leading }) => leading);
  const sameGroup = first.findLast(({ statement }) => SET_APART.test(statement) === SET_APART.test(request.statement));
  return sameGroup ?? first.at(-1) ?? alike[0] ?? present.findLast(({ leading }) => leading);
}

function mixesForms(names: readonly Import[]): boolean {
  return new Set(names.map(({ form }) => form)).size > 1;
}

function among(names: readonly Import[], { statement }: Import): boolean {
  return names.some((name) => name.statement === statement);
}
