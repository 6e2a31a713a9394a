import type { Node } from "web-tree-sitter";

/** What the structural tools need to know about one language. Everything else is common to all. */
export interface Language {
  /** The name of its tree-sitter grammar. */
  grammar: string;
  extensions: readonly string[];
  /** One level of indentation, for a file that shows none. */
  indent: string;
  /** Blocks are made by indentation and not by braces. */
  offside?: boolean;
  /** Code that declares a member outside its type, as Go's methods are. */
  looseMember?: RegExp;
  /** The symbols that a statement of a file or a member of a class declares. */
  declarations(statement: Node): Declaration[];
  /** The names that a statement of a file imports. */
  imports(statement: Node): ImportedName[];
  /** A list of imports has no commas. */
  importsByLine?: boolean;
  importExample: string;
  /** The type of node that stands before a statement and is part of it, such as a decorator. */
  attribute?: string;
  /** A comment like this, just above a symbol, comes and goes with it. */
  docComment?: RegExp;
  /** The types of node in which indentation is data. */
  strings: readonly string[];
  /** The statements that stay above a file's imports. */
  prologue: RegExp;
  /** The statement that stays below a file's new symbols. */
  epilogue?: RegExp;
}

export interface Declaration {
  /** Its name, after that of its type if it is declared apart from it. */
  names: string[];
  kind: string;
  node: Node;
  /** The block that holds its members. */
  body?: Node | null;
  /** What its members' names begin with, if not its own. */
  scope?: string;
  /** Where its body needs a semicolon before it can take a member. */
  semicolonAt?: number;
}

export interface ImportedName {
  node: Node;
  /** A statement that imports this name alone, always spelled the same way. */
  statement: string;
  /** The name that it takes in the file, where two imports may not share one. */
  local?: string;
  /** Names with the same `list` can stand side by side in one statement. */
  list?: string;
  /** How it is written in that list, if not as its node is. */
  item?: string;
  /** Its place in that list, if not by its text. */
  order?: string;
  /** Set for JavaScript's other way to import, which most files cannot mix with the first. */
  form?: "require";
}

export function field(node: Node | null | undefined, name: string): Node | undefined {
  return node?.childForFieldName(name) ?? undefined;
}

export function isComment(node: Node): boolean {
  return node.type.endsWith("comment");
}

/** A node's named children, without the comments that may stand anywhere. */
export function parts(node: Node | null | undefined): Node[] {
  return node?.namedChildren.filter((child) => !isComment(child)) ?? [];
}

export function spaced(node: Node): string {
  return node.text.replace(/\s+/g, " ");
}
