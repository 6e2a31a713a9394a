import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

/** From the top down. A part may import only from the rows below its own. docs/architecture.md draws these. */
const LAYERS = `
  cli
  index
  tools
  batches
  flows
  agent
  checks hooks runs undo
  checkouts
  calls
  toolkit
  memory processes
  events permissions instructions
  settings
  models
  protocol workspace
  text async errors`
  .trim()
  .split("\n")
  .map((row) => row.trim().split(" "));

/** A tool's context names the agent's class. That is released, and is a type alone. */
const EXCEPTION = ["src/toolkit/tool.ts", "src/agent/jeeves.ts"];

const files = ["src", "tools"]
  .flatMap((root) => readdirSync(root, { recursive: true }).map((path) => `${root}/${path}`.replaceAll("\\", "/")))
  .filter((path) => path.endsWith(".ts"));
/** Static, dynamic and type imports alike. */
const imports = files.flatMap((from) =>
  Array.from(readFileSync(from, "utf8").matchAll(/(?:from |import\(|^import )"(\.[^"]+)\.js"/gm), ([, path]) => [
    from,
    posix.join(posix.dirname(from), `${path}.ts`),
  ]).filter((pair) => existsSync(pair[1]) && pair.join() !== EXCEPTION.join()),
);
const partOf = (path: string) => (path.startsWith("tools/") ? "tools" : path.split("/")[1].replace(".ts", ""));
const layerOf = (path: string) => LAYERS.findIndex((row) => row.includes(partOf(path)));

function circleIn(pairs: string[][]): string[] {
  const done = new Set<string>();
  const visit = (path: string[]): string[] => {
    const node = path.at(-1) as string;
    if (path.indexOf(node) < path.length - 1) return path.slice(path.indexOf(node));
    if (done.has(node)) return [];
    done.add(node);
    return pairs.reduce(
      (found, [from, to]) => (found.length === 0 && from === node ? visit([...path, to]) : found),
      [],
    );
  };
  return pairs.reduce((found, [from]) => (found.length > 0 ? found : visit([from])), []);
}

test("every part of the source has a layer, and is in the picture", () => {
  expect([...new Set(files.filter((path) => layerOf(path) < 0).map(partOf))]).toEqual([]);
  const [, picture] = readFileSync("docs/architecture.md", "utf8").split("```");
  for (const part of LAYERS.flat()) expect(picture).toContain(part);
});

test("parts import only from the layers below them", () => {
  expect(imports.length).toBeGreaterThan(files.length);
  const upward = imports.filter(([from, to]) => partOf(from) !== partOf(to) && layerOf(to) <= layerOf(from));
  expect(upward.map((pair) => pair.join(" → "))).toEqual([]);
});

test("no files import each other in a circle", () => {
  expect(
    circleIn([
      ["a", "b"],
      ["b", "c"],
      ["c", "b"],
    ]),
  ).toEqual(["b", "c", "b"]);
  expect(circleIn(imports)).toEqual([]);
});

test("no toolboxes import each other in a circle", () => {
  const toolboxes = imports.map((pair) => pair.map((path) => path.split("/", 2).join("/")));
  expect(circleIn(toolboxes.filter(([from, to]) => from !== to && from.startsWith("tools/")))).toEqual([]);
});

test("the folders of permissions import one way", () => {
  const folders = imports.map((pair) => pair.map((path) => posix.dirname(path)));
  const inside = folders.filter(
    (pair) => pair[0] !== pair[1] && pair.every((path) => partOf(`${path}/`) === "permissions"),
  );
  expect(inside.length).toBeGreaterThan(0);
  expect(circleIn(inside)).toEqual([]);
});
