import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { SearchInFilesTool } from "../../../tools/files/search/search-in-files.js";
import { scratch } from "../../support/scratch.js";
import { numbered, project } from "./support.js";

const search = async (files, args, options = {}) => (await project(files, options).use("search_in_files", args)).text;

test("matches come by file, in order, with their line numbers", async () => {
  const files = { "b.js": "x\nfoo(1)\r\n", "a/.c.js": "foo(2)\n\tfoo(3)\n" };
  const text = await search(files, { pattern: String.raw`foo\(\d\)$` }, { tools: [new SearchInFilesTool()] });
  expect(text).toBe("3 matching lines in 2 files\na/.c.js\n1:foo(2)\n2:\tfoo(3)\nb.js\n2:foo(1)");
});

test.each([
  [{}, ["a.ts", "src/b.js", "src/b.ts"]],
  [{ path: "src" }, ["src/b.js", "src/b.ts"]],
  [{ glob: "*.ts" }, ["a.ts", "src/b.ts"]],
  [{ glob: "src/**/*.{js,py}" }, ["src/b.js"]],
  [{ glob: "src/*.js", path: "src" }, ["src/b.js"]],
  [{ glob: "*.js, a.*" }, ["a.ts", "src/b.js"]],
  [{ glob: "src/**/*.js,*.ts" }, ["a.ts", "src/b.js", "src/b.ts"]],
  [{ glob: "!*.ts" }, ["src/b.js"]],
  [{ path: "made.ts" }, ["made.ts"]],
  [{ path: "node_modules/p" }, ["node_modules/p/i.ts"]],
])("%j searches %j", async (args, expected) => {
  const names = ["a.ts", "src/b.ts", "src/b.js", "made.ts", "node_modules/p/i.ts"];
  const files = { ".gitignore": "made.ts\n", ...Object.fromEntries(names.map((name) => [name, "needle\n"])) };
  expect((await search(files, { pattern: "needle", ...args })).match(/^.*(?=\n1:)/gm)).toEqual(expected);
});

test("an ignore file above the repository hides nothing in it", async () => {
  const cwd = `${scratch({ ".gitignore": "*\n", "repo/a": "needle\n" })}/repo`;
  execFileSync("git", ["init", "-q"], { cwd });
  expect(await search({}, { pattern: "needle" }, { cwd })).toContain("1:needle");
});

test.each([
  ["--force", "1:run --force"],
  ["call(", "2:call(a)\n[The pattern is not a valid regex"],
  [String.raw`(?<=call\()a`, "2:call(a)"],
  [String.raw`force\ncall`, "1:run --force\n2:call(a)"],
  ["(?i)RUN", "1:run --force"],
  ["RUN", "No matches"],
])("the pattern %s gives %j", async (pattern, expected) => {
  expect(await search({ a: "run --force\ncall(a)\n" }, { pattern })).toContain(expected);
});

test("UTF-16 is searched as text, and a binary file is not shown", async () => {
  const files = { wide: Buffer.from("\uFEFFa needle\n", "utf16le"), binary: "\0needle" };
  expect(await search(files, { pattern: "needle" })).toBe("1 matching line in 1 file\nwide\n1:a needle");
  expect(await search(files, { pattern: "needle", path: "binary" })).toContain("binary file");
});

test.each([
  ["Zürich", "windows-1252", "the café in Zürich"],
  ["設定", "Shift_JIS", "// これは設定のファイルです"],
  ["Zürich", "latin1", "# coding: latin-1, Zürich"],
])("%s is found in %s, beside UTF-8 and binary files", async (pattern, encoding, line) => {
  const old = iconv.encode(`${line}\n`, encoding);
  const files = { "a/old.txt": old, "new.txt": `${line}\n`, "z.bin": Buffer.concat([old, Buffer.alloc(99)]) };
  const both = `2 matching lines in 2 files\na/old.txt\n1:${line}\nnew.txt\n1:${line}`;
  expect(await search(files, { pattern })).toBe(both);
  expect(await search(files, { pattern: `${pattern}|[a-z/]`, glob: "{a/*,*.txt}" })).toBe(both);
  expect(await search(files, { pattern, path: "a/old.txt" })).toContain(`1:${line}`);
});

test("files with few matches leave their share to those with many", async () => {
  const few = Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`few${n}`, "line\n"]));
  expect(await search({ ...few, many: numbered(90) }, { pattern: "line" })).toContain("[100 shown.");
});

test("many matches and long lines are cut, and every file gets its share", async () => {
  const text = await search({ a: numbered(5000), b: `line ${"x".repeat(5e6)}\n`, c: "line\n" }, { pattern: "line" });
  expect(text).toMatch(/^At least .*\nc\n1:line\n\[\d+ shown. Narrow/s);
  expect(text.length).toBeLessThan(3000);
});

test("a secret's match looks the same as no match", async () => {
  const files = { ".env": "TOKEN=abc\n", "odd\nplain/.env": "TOKEN=abc\n", "odd)\n./x/.env": "TOKEN=abc\n" };
  const { use, path } = project(files, { permissions: {} });
  symlinkSync(".env", path("link"));
  const [hit, miss] = [
    await use("search_in_files", { pattern: "abc" }),
    await use("search_in_files", { pattern: "xyz" }),
  ];
  expect(hit.text).toBe(miss.text);
  for (const path of [".env", "link"])
    expect((await use("search_in_files", { pattern: "abc", path })).status).toBe("refused");
});

test("approving a folder outside the project opens neither its secrets nor what is disallowed", async () => {
  const path = scratch({ "a.txt": "needle 1\n", ".env": "needle 2\n", "b.txt": "pin 3\n" });
  const permissions = { approve: async () => true, disallowed: [`read(${path}/b.txt)`] };
  expect(await search({}, { pattern: "needle", path }, { permissions })).toBe(
    `1 matching line in 1 file\n${path}/a.txt\n1:needle 1`,
  );
  expect(await search({}, { pattern: "pin", path }, { permissions })).toMatch(/^No matches/);
});

test.each(["search_in_files", "list_files"])(
  "%s asks once about a folder, and keeps to narrower rules",
  async (tool) => {
    const files = { "docs/open.txt": "needle\n", "docs/own.vault": "needle\n", "docs/watched.log": "needle\n" };
    const asked = [];
    const approve = async ({ reason }) => asked.push(reason) > 0;
    const permissions = { approve, secrets: ["*.vault"], needsApproval: ["read(./docs)", "read(*.log)"] };
    const { use } = project(files, { permissions });
    for (const path of [scratch(files), "docs"]) {
      const { text } = await use(tool, { path, pattern: tool === "list_files" ? "*.*" : "needle" });
      expect(text.match(/\w+\.(txt|vault|log)/g)).toEqual(["open.txt"]);
    }
    expect(asked).toEqual([expect.stringContaining("outside the project"), expect.stringContaining("read(./docs)")]);
  },
);

test.each([
  ["gone", "does not exist"],
  ["fifo", "pipe, socket or device"],
])("searching %s fails at once", async (name, message) => {
  const { use, path } = project();
  execFileSync("mkfifo", [path("fifo")]);
  expect((await use("search_in_files", { pattern: "a", path: name })).text).toContain(message);
});

test.each([
  [".gitignore", "dist/"],
  [".gitignore", "dist/*"],
  ["dist/.gitignore", "*"],
])("with %s holding %s, the folder is searched and listed only when it is named", async (name, rule) => {
  const { use } = project({ [name]: rule, "dist/made.js": "needle\n" });
  for (const [tool, args] of [
    ["search_in_files", { pattern: "needle" }],
    ["list_files", { recursive: true }],
  ]) {
    expect((await use(tool, args)).text).not.toContain("made.js");
    expect((await use(tool, { ...args, path: "dist" })).text).toContain("made.js");
  }
});
