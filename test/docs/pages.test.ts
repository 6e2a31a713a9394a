import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { PAGES } from "./pages.js";

const linksOf = ({ path, prose }) =>
  Array.from(prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g), ([, file, anchor]) => ({
    from: path,
    to: file ? posix.join(posix.dirname(path), file) : path,
    anchor,
  }));

/** As GitHub makes them. */
const anchorsOf = (path: string) =>
  Array.from(PAGES.find((page) => page.path === path)?.prose.matchAll(/^#+ (.*)/gm) ?? [], ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

test("the manual is under 20,000 words", () => {
  expect(PAGES.flatMap(({ text }) => text.match(/\S+/g)).length).toBeLessThan(20_000);
});

test("every link leads to a file, and to a heading in it", () => {
  const links = PAGES.flatMap(linksOf);
  expect(links.length).toBeGreaterThan(PAGES.length);
  expect(links.filter(({ to, anchor }) => !existsSync(to) || (anchor && !anchorsOf(to).includes(anchor)))).toEqual([]);
});

test("the README links to every page", () => {
  const [readme, ...others] = PAGES;
  const linked = linksOf(readme).map(({ to }) => to);
  expect(others.map(({ path }) => path).filter((path) => !linked.includes(path))).toEqual([]);
});

test("the pages that the code names exist", () => {
  const named = ["src", "tools", "bench", "scripts"]
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => `${folder}/${name}`))
    .filter((path) => /\.[jt]s$/.test(path))
    .flatMap((path) => readFileSync(path, "utf8").match(/(?<![@/])\bdocs\/[\w-]+\.md/g) ?? []);
  expect(named).toContain("docs/models.md");
  expect(named.filter((path) => !existsSync(path))).toEqual([]);
});

test("the files that the architecture page names exist", () => {
  const { prose } = PAGES.find(({ path }) => path === "docs/architecture.md");
  const named = prose.match(/(?<=`)(?:src|tools|prompts|test|bench|scripts|\.ci)\/[\w./-]*(?=`)/g);
  expect(named.filter((path) => !existsSync(path))).toEqual([]);
});

test("every sample is in a language that samples.test.ts runs, or is marked as text", () => {
  const known = ["sh", "js", "ts", "json", "xml", "markdown", "text"];
  const samples = PAGES.filter(({ path }) => path !== "docs/benchmarks.md").flatMap(({ samples }) => samples);
  expect(samples.filter(({ language }) => !known.includes(language))).toEqual([]);
});
