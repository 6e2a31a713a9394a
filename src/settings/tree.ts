import { isDeepStrictEqual } from "node:util";
import { UsageError } from "../errors.js";

/** A JSON object. No function here changes one in place or reads an inherited property. */
export type Tree = Readonly<Record<string, unknown>>;
export type Path = readonly string[];

/** A value for a key. Undefined removes the key. */
export interface Change {
  path: Path;
  value: unknown;
}

export function isTree(value: unknown): value is Tree {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function pathOf(key: string): Path {
  const path = key.split(".");
  if (path.some((name) => ["", "__proto__", "constructor", "prototype"].includes(name))) {
    throw new UsageError(`${JSON.stringify(key)} cannot name a setting. A key looks like budget or timeouts.idle.`);
  }
  return path;
}

export function valueAt(tree: unknown, path: Path): unknown {
  return path.reduce((node, name) => (isTree(node) && Object.hasOwn(node, name) ? node[name] : undefined), tree);
}

export function withChange(tree: Tree, { path: [name, ...rest], value }: Change): Tree {
  if (name === undefined) return tree;
  const child = valueAt(tree, [name]);
  if (rest.length === 0) {
    if (value !== undefined) return { ...tree, [name]: value };
    return Object.fromEntries(Object.entries(tree).filter(([other]) => other !== name));
  }
  if (value === undefined && !isTree(child)) return tree;
  return { ...tree, [name]: withChange(isTree(child) ? child : {}, { path: rest, value }) };
}

/** The changes that merge `value` in at `path`. A list counts as one value. */
export function leaves(value: unknown, path: Path = []): Change[] {
  if (!isTree(value)) return [{ path, value }];
  return Object.entries(value).flatMap(([name, child]) => leaves(child, [...path, name]));
}

/** The changes that lead from `before` to `after`. */
export function differences(before: unknown, after: unknown, path: Path = []): Change[] {
  if (!isTree(before) || !isTree(after)) return isDeepStrictEqual(before, after) ? [] : [{ path, value: after }];
  const names = new Set([...Object.keys(before), ...Object.keys(after)]);
  return [...names].flatMap((name) => differences(valueAt(before, [name]), valueAt(after, [name]), [...path, name]));
}
