import type { Node } from "web-tree-sitter";
import { extentOf } from "../../syntax/extent.js";
import { type ImportedName, isComment, parts } from "../../syntax/languages/language.js";
import type { Span } from "../../syntax/spans.js";
import type { Syntax } from "../../syntax/syntax.js";

/** One name that a file imports at its top level. */
export interface Import extends Omit<ImportedName, "node">, Span {
  item: string;
  order: string;
  /** The statement that it is part of. */
  whole: Span;
  /** What goes when it is removed: itself, with the braces or the statement that would be left empty. */
  removable: Span;
  /** Whether another name can be written beside it. */
  listed: boolean;
  /** Whether it is among the first run of imports, before any other code. */
  leading: boolean;
}

export function importsOf(syntax: Syntax, text: string): Import[] {
  const { language } = syntax;
  return syntax.read(text, (root) => {
    const found: Import[] = [];
    let leading = true;
    for (const statement of root.namedChildren) {
      const names = language.imports(statement);
      if (names.length === 0) {
        leading &&= found.length === 0 || isComment(statement) || statement.type === language.attribute;
        continue;
      }
      const whole = extentOf(statement, text, language);
      for (const { node, item = node.text, order = item, ...name } of names) {
        const removable = names.length === 1 ? whole : spanOf(widest(node, names));
        const listed = /_list$|^named_imports$|^object_pattern$|_statement$/.test(node.parent?.type ?? "");
        found.push({ ...name, ...spanOf(node), item, order, whole, removable, listed, leading });
      }
    }
    return found;
  });
}

/** Whether the text holds anything but import statements. */
export function hasOtherCode(syntax: Syntax, text: string): boolean {
  const { language } = syntax;
  const isOther = (node: Node): boolean => node.type !== language.attribute && language.imports(node).length === 0;
  return syntax.read(text, (root) => root.hasError || parts(root).some(isOther));
}

/** The largest node that holds this name and no other. */
function widest(node: Node, names: readonly ImportedName[]): Node {
  const { parent } = node;
  if (!parent) return node;
  const held = names.filter(
    (name) => name.node.startIndex >= parent.startIndex && name.node.endIndex <= parent.endIndex,
  );
  return held.length === 1 ? widest(parent, names) : node;
}

function spanOf(node: Node): Span {
  return { start: node.startIndex, end: node.endIndex };
}
