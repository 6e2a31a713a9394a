import { execFileSync } from "node:child_process";
import { join } from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { projectFiles } from "../../../src/workspace/ripgrep.js";
import { scratch } from "../../support/scratch.js";
import { project } from "./support.js";

const ROUTES = [
  "app/(auth)/in.ts",
  "app/auth/no.ts",
  "app/[id]/a.ts",
  "app/[[...slug]]/b.js",
  "app/(.)x/[k].ts",
  "{{n}}/c.py",
];

test.each([
  ["app/(auth)/**", [0]],
  ["**/(auth)/*.[jt]s", [0]],
  [String.raw`app/\(auth\)/**`, [0]],
  ["app/(auth|none)/*", [1]],
  ["app/[id]/**", [2]],
  ["app/[id]/*.[jt]s", [2]],
  ["app/[id]/a.ts", [2]],
  ["app/[[...slug]]/*", [3]],
  ["app/(.)x/[k].ts", [4]],
  ["app/{(auth),[id]}/*", [0, 2]],
  ["app/(auth)/*, app/[id]/*", [0, 2]],
  ["{{n}}/**", [5]],
  ["!app/**", [5]],
])("the glob %s finds folders with such names", async (glob, found) => {
  const { use } = project(Object.fromEntries(ROUTES.map((route) => [route, "needle\n"])));
  for (const { text } of [
    await use("list_files", { pattern: glob }),
    await use("search_in_files", { pattern: "needle", glob }),
  ]) {
    const below = text.slice(text.indexOf("\n"));
    expect(
      ROUTES.filter((route) => below.includes(route)),
      text,
    ).toEqual(found.map((index) => ROUTES[index]));
  }
});

test.each([
  [".gitignore", "*"],
  [".gitignore", "work/"],
  [".gitignore", "work/**"],
  [".gitignore", "work/\n*.txt"],
  [".git/info/exclude", "*"],
])("a project that %s hides with %j is seen, under its own rules", async (file, rule) => {
  const inner = { "work/p/.gitignore": "*.log", "work/p/src/a.txt": "needle", "work/p/src/b.log": "needle" };
  const outer = scratch({ [file]: rule, ...inner });
  execFileSync("git", ["init", "-q"], { cwd: outer });
  const cwd = join(outer, "work/p");
  const { use } = project({}, { cwd });
  const texts = [];
  for (const path of [".", "src"]) {
    texts.push(
      (await use("list_files", { path, recursive: true })).text,
      (await use("list_files", { path, pattern: "*.*" })).text,
    );
    texts.push((await use("search_in_files", { path, pattern: "needle" })).text);
  }
  const files = [];
  for await (const name of projectFiles({ cwd })) files.push(name);
  for (const text of [...texts, files.join()]) expect(text.match(/a\.txt|b\.log/g), text).toEqual(["a.txt"]);
});

test.each([
  ["utf8", 500, "needle"],
  ["utf8", 500_000, "needle"],
  ["utf16", 500, "needle"],
  ["windows-1252", 500, "needle"],
  ["windows-1252", 500, "néedle"],
])("in %s, a match %i characters into a line is shown (%s)", async (encoding, distance, pattern) => {
  const text = `first\r\n${"café=1;  ".repeat(distance / 9)}${pattern}(1);${"y".repeat(900)}\nlast\n`;
  const { use } = project({ "a.js": iconv.encode(text, encoding) });
  expect((await use("search_in_files", { pattern })).text).toMatch(
    new RegExp(`\n2:….{50,110}${pattern}\\(1\\);y{100,200}…$`),
  );
});

test.each([
  ["Screenshot at 9.41.02\u202FAM.txt", "Screenshot at 9.41.02 AM.txt"],
  ["Screenshot at 9.41.02\u202FAM.txt", "Screenshot at 9.41.02AM.txt"],
  ["Capture d’e\u0301cran/a\u00A0b.txt", "Capture d'écran/a b.txt"],
])("%s is read and edited as %s", async (real, name) => {
  const { use, text } = project({ [real]: "one\n" });
  expect((await use("read_file", { name })).status).toBe("ok");
  await use("edit_file", { name, old_text: "one", new_text: "two" });
  expect(text(real)).toBe("two\n");
});

test("a look-alike name does not get past a ban on the real one", async () => {
  const { use } = project({ "a\u00A0b.txt": "secret" }, { permissions: { disallowed: ["read(a\u00A0b.txt)"] } });
  expect((await use("read_file", { name: "a b.txt" })).status).toBe("refused");
});
