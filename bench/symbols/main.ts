// Checks the structural edits on real code: npm run bench:symbols -- FOLDER…
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../src/errors.js";
import { decodeText, encodeText, type TextFile } from "../../src/workspace/text-file.js";
import { importsOf } from "../../tools/code/imports/imports.js";
import { rewriteImports } from "../../tools/code/imports/rewrite-imports.js";
import { rewriteSymbol } from "../../tools/code/symbols/rewrite-symbol.js";
import { languageOf } from "../../tools/syntax/languages/index.js";
import { marginAt } from "../../tools/syntax/spans.js";
import { symbolsOf } from "../../tools/syntax/symbols.js";
import { Syntax } from "../../tools/syntax/syntax.js";
import { faultsOf } from "../../tools/syntax/syntax-errors.js";

const BUNDLE = /[\\/]dist[\\/]|\.min\.js$/;

const folders = process.argv.slice(2);
if (folders.length === 0) throw new Error("Name the folders of source code to check.");

const table: Record<string, Record<string, number>> = {};
for (const folder of folders) {
  const counts = { files: 0, misparsed: 0, symbols: 0, same: 0, "same, unindented": 0, imports: 0, "put back": 0 };
  table[folder] = counts;
  for (const name of readdirSync(folder, { recursive: true, encoding: "utf8" })) {
    const path = join(folder, name);
    const file = languageOf(path) && !BUNDLE.test(path) && decodeText(readFileSync(path));
    if (!file) continue;
    const syntax = await Syntax.of(path);
    const { text } = file;
    counts.files++;
    const [fault] = faultsOf(syntax, text);
    if (!holds(`${path}:${fault?.line} misparsed`, () => !fault)) counts.misparsed++;
    const symbols = symbolsOf(syntax, text);
    for (const { id, start, docStart, end } of symbols) {
      const margin = marginAt(text, start);
      const keeps = (content: string): boolean =>
        sameBytes(file, rewriteSymbol(syntax, text, id, content, symbols).text);
      counts.symbols++;
      if (holds(`${path} ${id}`, () => keeps(margin + text.slice(docStart, end)))) counts.same++;
      const flat = unindented(text.slice(start, end), margin);
      if (holds(`${path} ${id} unindented`, () => keeps(flat))) counts["same, unindented"]++;
    }
    const imports = importsOf(syntax, text);
    const head = text.slice(0, imports.at(-1)?.whole.end);
    for (const { statement } of imports) {
      counts.imports++;
      if (holds(`${path} ${statement}`, () => putsBack(syntax, head, statement))) counts["put back"]++;
    }
  }
}
console.table(table);

function sameBytes(file: TextFile, text: string): boolean {
  return encodeText(text, file).bytes.equals(file.bytes);
}

/** As it would be written at the top level. It knows nothing of strings, so it also moves the lines inside them. */
function unindented(code: string, margin: string): string {
  return code.replace(new RegExp(`^${margin}(?=.*\\S)`, "gm"), "");
}

/** Adding it changes nothing, removing it takes only it, and adding it again restores the set. */
function putsBack(syntax: Syntax, text: string, statement: string): boolean {
  const names = (code: string): string[] => [...new Set(importsOf(syntax, code).map((name) => name.statement))].sort();
  const without = rewriteImports(syntax, text, [], [statement]).text;
  return (
    rewriteImports(syntax, text, [statement], []).text === text &&
    names(without).join() ===
      names(text)
        .filter((name) => name !== statement)
        .join() &&
    names(rewriteImports(syntax, without, [statement], []).text).join() === names(text).join()
  );
}

function holds(label: string, check: () => boolean): boolean {
  try {
    if (check()) return true;
    console.error(label);
  } catch (error) {
    console.error(`${label}: ${messageOf(error).replaceAll("\n", " ")}`);
  }
  return false;
}
