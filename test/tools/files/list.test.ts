import { execFileSync } from "node:child_process";
import { mkdirSync, symlinkSync, utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { ListFilesTool } from "../../../tools/files/list/list-files.js";
import { scratch } from "../../support/scratch.js";
import { project } from "./support.js";

const empty = (...names: string[]) => Object.fromEntries(names.map((name) => [name, ""]));
const routes = ({ details }, root) => details.entries.map(({ path }) => path.slice(root.length + 1)).sort();

test("entries have a type, a size and a time", async () => {
  const { use, path } = project({ "a.txt": "hello" }, { tools: [new ListFilesTool()] });
  mkdirSync(path("empty"));
  symlinkSync("gone", path("link"));
  execFileSync("mkfifo", [path("pipe")]);
  const noon = new Date(2020, 1, 3, 12);
  utimesSync(path("a.txt"), noon, noon);
  const { text, details } = await use("list_files");
  expect(text).toMatch(/^\.: 4 entries\nempty\/ .*\na.txt {2}5 B 2020-02-03\nlink -> gone .*\npipe \(special file\) /);
  expect(details.entries).toMatchObject([
    { type: "directory", name: "empty" },
    { type: "file", name: "a.txt", path: path("a.txt"), size: 5, modified: noon.getTime() },
    { type: "symlink", target: "gone" },
    { type: "other" },
  ]);
});

test("a recursive listing is a compact tree that follows no link", async () => {
  const { use, path } = project(empty("a", "src/b", "src/lib/c", "src/odd\nname"));
  symlinkSync("..", path("src/up"));
  const { text } = await use("list_files", { recursive: true });
  expect(text).toBe('.: 7 entries\nsrc/\n lib/\n  c\n b\n "odd\\nname"\n up -> ..\na');
});

test.each([
  [{ pattern: "*.ts" }, ["a.ts", "src/b.ts", "src/lib/.c.ts"]],
  [{ pattern: "*.ts", recursive: false }, ["a.ts"]],
  [{ pattern: "src/*.{ts,js}" }, ["src/b.js", "src/b.ts"]],
  [{ pattern: "src/**/*.ts", path: "src" }, ["src/b.ts", "src/lib/.c.ts"]],
  [{ pattern: "lib" }, ["src/lib"]],
  [{ pattern: "!*.ts", path: "src" }, ["src/b.js", "src/lib"]],
  [{ path: "a.ts" }, ["a.ts"]],
])("%j lists %j", async (args, expected) => {
  const { use, root } = project(empty("a.ts", "src/b.ts", "src/b.js", "src/lib/.c.ts"));
  expect(routes(await use("list_files", args), root)).toEqual(expected);
});

test.each([{ recursive: true }, { pattern: "*" }])("%j leaves out what git ignores", async (args) => {
  const { use, root } = project({
    ".gitignore": "*.log\r\nbuild\r\nout/\r\n/top\r\n",
    "[id]/.gitignore": "!keep.log\nlocal\n",
    ...empty("a.log", "build/a", "BUILD", "out/a", "top", "local", "mine"),
    ...empty("[id]/keep.log", "[id]/b.log", "[id]/local", "[id]/top", "[id]/out"),
  });
  execFileSync("sh", ["-c", "git init -q && mkdir -p .git/info && echo mine >.git/info/exclude"], { cwd: root });
  const untracked = ["-c", "core.excludesFile=", "-c", "core.ignoreCase=false", "ls-files", "-o", "--exclude-standard"];
  const byGit = execFileSync("git", untracked, { cwd: root, encoding: "utf8" }).trim().split("\n");
  expect(routes(await use("list_files", args), root)).toEqual([...byGit, "[id]"].sort());
});

test("rules from above apply in a subfolder, unless they hide the folder that was asked for", async () => {
  const { use, root } = project({ ".gitignore": "*.log\ndist/\n", ...empty("src/a", "src/a.log", "dist/x/b.log") });
  expect(routes(await use("list_files", { path: "src" }), root)).toEqual(["src/a"]);
  expect(routes(await use("list_files", { path: "dist/x" }), root)).toEqual(["dist/x/b.log"]);
});

test("a large tree is cut, shallowest entries first, and says so", async () => {
  const names = Array.from({ length: 600 }, (_, index) => `d${index % 10}/f${index}`);
  const { use } = project(empty("top", ...names));
  const tree = await use("list_files", { recursive: true });
  expect(tree.text).toMatch(/^\.: the first 200 entries\n.* … up to 20 more\n.*d9\/ …\ntop\n\[There is more/s);
  expect((await use("list_files", { pattern: "f*" })).text).toMatch(/the first 200 entries.*There is more/s);
});

test("what needs approval is counted and not named", async () => {
  const { use } = project(empty("a", ".env", "private/b"), { permissions: { disallowed: ["read(private/**)"] } });
  const { text } = await use("list_files", { recursive: true });
  expect(text).toContain("would need the user's approval");
  expect(text).not.toMatch(/\.env|\bb\b/);
});

test("a folder outside the project is listed once it is approved", async () => {
  const path = scratch(empty("notes.txt", ".env"));
  expect((await project({}, { permissions: {} }).use("list_files", { path })).status).toBe("refused");
  const approved = await project({}, { permissions: { approve: async () => true } }).use("list_files", { path });
  expect(routes(approved, path)).toEqual(["notes.txt"]);
});

test.each([{ path: "gone" }, { pattern: "../*" }, { pattern: "/*" }, { pattern: "{..,a}/*" }])(
  "%j fails",
  async (args) => {
    expect((await project().use("list_files", args)).status).toBe("failed");
  },
);

test.each([
  ["*.js,*.ts", ["a.js", "src/b.ts"]],
  ["c,d.*", ["c,d.md"]],
])("the commas of %s select %j", async (pattern, names) => {
  const { use } = project({ "a.js": "", "src/b.ts": "", "c,d.md": "" });
  expect((await use("list_files", { pattern })).text.match(/^\S+(?= {2})/gm)).toEqual(names);
});

test.each(["{a,b}".repeat(30), "{1..900}-{1..900}"])(
  "braces that multiply out of bounds are refused: %s",
  async (pattern) => {
    expect((await project().use("list_files", { pattern }))?.text).toContain("over 1000 patterns");
  },
);
