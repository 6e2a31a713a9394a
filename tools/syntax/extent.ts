import type { Node } from "web-tree-sitter";
import { isComment, type Language } from "./languages/language.js";
import { type Span, startsLine } from "./spans.js";

/** A statement with its decorators or attributes, and its closing semicolon or comma. */
export interface Extent extends Span {
  /** Where its doc comment starts. Without one, `start`. */
  docStart: number;
  /** Where each of the comments just above it starts, from the top down. */
  comments: number[];
}

export function extentOf(node: Node, text: string, language: Language): Extent {
  const above = leadingNodes(node, text, language);
  const attribute = above.findIndex((sibling) => sibling.type === language.attribute);
  const comments = attribute === -1 ? above : above.slice(0, attribute);
  const start = (above[attribute] ?? node).startIndex;
  const doc = comments.find((comment) => language.docComment?.test(comment.text));
  const next = /[;,]/.test(text[node.endIndex] ?? "") ? node.nextSibling : undefined;
  return {
    start,
    end: codeEnd(next && !next.isNamed ? next : node, text, language),
    docStart: doc?.startIndex ?? start,
    comments: comments.map((comment) => comment.startIndex),
  };
}

/** Some nodes take in the line break after them. */
export function visibleEnd(node: Node, text: string): number {
  return node.startIndex + text.slice(node.startIndex, node.endIndex).trimEnd().length;
}

/** Where a semicolon is optional, the grammar takes a comment that follows a statement for part of it. */
export function codeEnd(node: Node, text: string, language: Language): number {
  if (language.offside) return visibleEnd(node, text);
  let last = node.lastChild;
  while (last && (isComment(last) || last.startIndex === last.endIndex)) last = last.previousSibling;
  return last ? codeEnd(last, text, language) : visibleEnd(node, text);
}

/** The attributes before a node, and the comments that no blank line parts from it. */
function leadingNodes(node: Node, text: string, language: Language): Node[] {
  const nodes: Node[] = [];
  let below = node;
  for (let above = previous(node); above; above = previous(above)) {
    const adjacent = !/\n\s*\n/.test(text.slice(visibleEnd(above, text), below.startIndex));
    const remark = isComment(above) && adjacent && !language.prologue.test(above.text);
    const attached = startsLine(text, above.startIndex) || previous(above)?.type === language.attribute;
    if (above.type !== language.attribute && !(remark && attached)) break;
    nodes.unshift(above);
    below = above;
  }
  return nodes;
}

/** Python's grammar puts the comments above a block's first statement outside the block. */
function previous(node: Node): Node | undefined {
  const outside = node.parent?.type === "block" ? node.parent.previousNamedSibling : undefined;
  return node.previousNamedSibling ?? outside ?? undefined;
}
