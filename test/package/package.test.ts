import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import semver from "semver";
import { expect, test } from "vitest";

const read = (path: string) => readFileSync(path, "utf8");
const manifest = JSON.parse(read("package.json"));
const locked = Object.entries(JSON.parse(read("package-lock.json")).packages);
const bundle = readdirSync("dist")
  .filter((name) => /\.c?js$/.test(name))
  .map((name) => read(`dist/${name}`))
  .join("\n");

test("every package that is installed or bundled, and the build's own, runs on each Node that engines names", () => {
  const notices = read("dist/THIRD-PARTY-LICENSES.txt");
  const needed = locked.filter(([path, { dev, version }]) => {
    const name = path.replace(/.*node_modules\//, "");
    return !dev || notices.includes(`${name} ${version}\n`) || ["rolldown", "typescript"].includes(name);
  });
  const stricter = needed.filter(([, { engines }]) => !semver.subset(manifest.engines.node, engines?.node ?? "*"));
  // The bundled parts of pi-tui are tested on Node 20.
  expect(stricter.map(([path]) => path)).toEqual(["node_modules/@earendil-works/pi-tui"]);
  expect(needed.filter(([, { deprecated }]) => deprecated)).toEqual([]);
});

test("the bundle loads no package that an install would lack", () => {
  const loads =
    /(?:^import .*from |^import |\b(?:import|__require|load[$\d]*)\(|createRequire\S*\(import\.meta\.url\)\()"([@\w][^"]*)"/gm;
  const names = Array.from(bundle.matchAll(loads), ([, id]) => id)
    .filter((id) => !isBuiltin(id))
    .map((id) => /^(@[^/]+\/)?[^/]+/.exec(id)[0]);
  const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  expect(names).toEqual(expect.arrayContaining(["tiktoken", "chardet", "ignore", "node-pty", "fast-xml-parser"]));
  // linkedom does without canvas.
  expect(names.filter((name) => ![...declared, "canvas"].includes(name))).toEqual([]);
});

test("each package in the bundle has its licence there", () => {
  const notices = read("dist/THIRD-PARTY-LICENSES.txt");
  const bundled = Array.from(bundle.matchAll(/^\/\/ .*node_modules\/((?:@[^/]+\/)?[^/]+)/gm), ([, name]) => name);
  const names = new Set([...bundled, "@vscode/tree-sitter-wasm"]);
  expect([...names]).toEqual(expect.arrayContaining(["onnxruntime-node", "highlight.js"]));
  expect([...names].filter((name) => !new RegExp(`^${name} \\d`, "m").test(notices))).toEqual([]);
});

test("no script lets npm guess a tool's package", () => {
  const files = ["scripts", ".ci"].flatMap((folder) => readdirSync(folder).map((name) => read(`${folder}/${name}`)));
  const code = [...files, ...Object.values(manifest.scripts)].join("\n").replace(/^\s*(\/\/|#).*/gm, "");
  expect(code).not.toMatch(/\bnpx\b|npm (exec|x)\b/);
});

// From git, npm prepares the package with a second, global install into the same folder (npm/cli#8440). It would
// unpack the dependencies there meanwhile, and the two would clash, but it finishes a package that has a bundle first.
test("the package has a bundled dependency, which makes a global install from git safe", () => {
  expect(manifest.bundleDependencies).toHaveLength(1);
  expect(manifest.dependencies).toHaveProperty(manifest.bundleDependencies[0]);
});
