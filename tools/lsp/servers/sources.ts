import { join } from "node:path";
import type { DocumentSymbol, Range, SymbolInformation } from "vscode-languageserver-protocol";
import { ripgrep, walkArguments } from "../../../src/workspace/ripgrep.js";
import { tryReadTextFile } from "../../../src/workspace/text-file.js";
import type { Connection } from "./connection.js";
import { documentAt } from "./documents.js";
import type { Installation } from "./locate.js";

/** A longer file is generated, and would hold the server up. */
const MAX_LENGTH = 1_000_000;

/** Undefined for a file that is missing, binary or too long. */
export function readSource(path: string): string | undefined {
  const text = tryReadTextFile(path)?.text;
  return text !== undefined && text.length <= MAX_LENGTH ? text : undefined;
}

export function readSources(paths: Iterable<string>): Map<string, string> {
  const read = [...paths].map((path) => [path, readSource(path)] as const);
  return new Map(read.flatMap(([path, text]) => (text === undefined ? [] : [[path, text]])));
}

/** The files of a server's languages that hold one of these words. */
export async function filesMentioning(words: readonly string[], { root, definition }: Installation): Promise<string[]> {
  if (words.length === 0) return [];
  const search = ["--files-with-matches", "--null", "--fixed-strings", "--word-regexp", ...walkArguments(root)];
  const types = Object.keys(definition.languages).map((ending) => `--type-add=served:*${ending}`);
  const args = [...search, ...types, "--type=served", ...words.map((word) => `--regexp=${word}`), "."];
  const paths: string[] = [];
  for await (const name of ripgrep(args, { cwd: root, separator: "\0" })) paths.push(join(root, name));
  return paths.sort();
}

export interface Declaration {
  name: string;
  range: Range;
  /** The line of its name. */
  line: number;
  /** It stands inside a function or a variable, where no other file can name it. */
  local: boolean;
}

/** The protocol's numbers for a method, a constructor, a function and a variable. */
const HOLDS_LOCALS = new Set([6, 9, 12, 13]);

/** What an open file declares, at any depth. Empty if the server does not say. */
export async function declarationsIn(path: string, connection: Connection): Promise<Declaration[]> {
  const flatten = (symbol: DocumentSymbol | SymbolInformation, local: boolean): Declaration[] => {
    // A name may come with its owner or its parameters: `(*Cart).Add`, `add(int)`.
    const name = /([\p{L}\p{N}_$]+)(?:[(<].*)?$/u.exec(symbol.name)?.[1] ?? symbol.name;
    if ("location" in symbol)
      return [{ name, local, range: symbol.location.range, line: symbol.location.range.start.line }];
    const inner = (symbol.children ?? []).flatMap((child) => flatten(child, local || HOLDS_LOCALS.has(symbol.kind)));
    return [{ name, local, range: symbol.range, line: symbol.selectionRange.start.line }, ...inner];
  };
  const symbols = await connection
    .request<(DocumentSymbol | SymbolInformation)[] | null>("textDocument/documentSymbol", documentAt(path))
    .catch(() => null);
  return (symbols ?? []).flatMap((symbol) => flatten(symbol, false));
}
