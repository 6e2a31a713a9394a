import {
  applyEdits,
  findNodeAtLocation,
  getNodeValue,
  modify,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
  stripComments,
} from "jsonc-parser";
import { UsageError } from "../errors.js";
import { type Change, isTree, type Tree } from "./tree.js";

const LENIENT = { allowTrailingComma: true, allowEmptyContent: true };

/** Reads JSON that may have comments and trailing commas. An error names `file` and the position. */
export function parseJsonc(text: string, file: string): Tree {
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, LENIENT);
  const [first] = errors;
  if (first) {
    const lines = text.slice(0, first.offset).split("\n");
    const position = `line ${lines.length}, column ${(lines.at(-1) ?? "").length + 1}`;
    const fault = printParseErrorCode(first.error).replace(/\B[A-Z]/g, " $&");
    throw new UsageError(`${file}, ${position}: ${fault.toLowerCase()}. Fix it in an editor; it has not been changed.`);
  }
  const value: unknown = root ? structuredClone(getNodeValue(root)) : {};
  if (!isTree(value))
    throw new UsageError(`${file} must hold one object, such as {"budget": 32000}. Fix it in an editor.`);
  return value;
}

/** A warning for each key that a later one of the same name takes the place of. */
export function repeatedKeys(text: string): string[] {
  const lineOf = ({ offset }: Node): number => text.slice(0, offset).split("\n").length;
  const inside = (node: Node | undefined, path: readonly string[]): string[] => {
    if (node?.type === "array")
      return (node.children ?? []).flatMap((item, index) => inside(item, [...path, `${index}`]));
    const all = node?.type === "object" ? (node.children ?? []) : [];
    const last = new Map(all.map((property) => [property.children?.[0]?.value, property]));
    return all.flatMap((property) => {
      const [name, value] = property.children ?? [];
      const [key, winner = property] = [[...path, name?.value], last.get(name?.value)];
      if (winner === property) return inside(value, key);
      return `"${key.join(".")}" on line ${lineOf(property)} has no effect: line ${lineOf(winner)} sets it again. Merge the two.`;
    });
  };
  return inside(parseTree(text, [], LENIENT), []);
}

/** Changes one key, and keeps the other keys, the comments and the layout. */
export function patchJsonc(original: string, { path, value }: Change): string {
  let text = original;
  for (const [depth, name] of path.entries()) {
    const found = (): Node[] => properties(text, path.slice(0, depth), name);
    const last = depth === path.length - 1;
    // Of a repeated key the last counts, while `modify` finds the first.
    const keep = last && value === undefined ? 0 : 1;
    for (let all = found(); all[0] && all.length > keep; all = found()) text = without(text, all[0]);
    const [property] = found();
    if (property && !last && value !== undefined && property.children?.[1]?.type !== "object") {
      text = without(text, property);
    }
  }
  if (value === undefined) return text;
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
  const commented = stripComments(text) !== text;
  const edits = modify(text, [...path], value, {
    formattingOptions: { insertSpaces: !indent.startsWith("\t"), tabSize: indent.length },
    // A key added at the end would come between the last key and the comment beside it.
    getInsertionIndex: (names) => (commented ? 0 : names.length),
  });
  return applyEdits(text, edits);
}

function properties(text: string, parent: string[], name: string): Node[] {
  const root = parseTree(text, [], LENIENT);
  const object = root && findNodeAtLocation(root, parent);
  if (object?.type !== "object") return [];
  return (object.children ?? []).filter((property) => property.children?.[0]?.value === name);
}

/** Cuts out a property and one comma. `modify` would take neighbouring comments too, and can leave a lone comma. */
function without(text: string, { offset, length }: Node): string {
  let before = text.slice(0, offset);
  let after = text.slice(offset + length);
  const following = /^\s*,/.exec(blankComments(after));
  const preceding = /,\s*$/.exec(blankComments(before));
  if (following) after = after.slice(0, following[0].length - 1) + after.slice(following[0].length);
  else if (preceding) before = before.slice(0, preceding.index) + before.slice(preceding.index + 1);
  if (/^[ \t]*\r?\n/.test(after)) before = before.replace(/\r?\n[ \t]*$/, "");
  return before + after;
}

/** Keeps every offset, which `stripComments` does not. */
function blankComments(text: string): string {
  return text.replace(/"(?:[^"\\]|\\.)*"|\/\/.*|\/\*[\s\S]*?\*\//g, (token) =>
    token.startsWith('"') ? token : " ".repeat(token.length),
  );
}
