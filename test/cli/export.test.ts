import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { Marked } from "@earendil-works/pi-tui";
import { expect, test } from "vitest";
import { codeSpan, quotation } from "../../src/cli/export/quoting.js";
import { eventually } from "../support/cli.js";
import { BUGGY, eventsIn, held, served, shell } from "./support.js";

const headings = (markdown: string) =>
  new Marked().lexer(markdown).flatMap((token) => (token.type === "heading" ? token.text : []));

test("jeeves export writes the latest run's requests, calls, results and answers, or those of the run named", async () => {
  const jeeves = await served([`Looking.\n${shell("cat sum.js")}`, "It **subtracts**.", "Yes.", "Hello."], {
    files: BUGGY,
  });
  expect(await jeeves.run(["export"])).toMatchObject({ code: 2, stderr: expect.stringContaining("no saved run") });
  const [{ id }] = eventsIn((await jeeves.run(["--json", "Explain sum"])).stdout);
  await jeeves.run(["-p", "-c", "Is that wrong?"]);
  await jeeves.run(["-p", "Greet me"]);
  expect((await jeeves.run(["export"])).stdout).toContain("> Greet me");
  const { stdout } = await jeeves.run(["export", id.slice(-5)]);
  expect(headings(stdout).slice(1)).toEqual(["Request 1", "Step 1", "`terminal`", "Answer", "Request 2", "Answer"]);
  expect(stdout).toMatch(
    /> Explain sum[\s\S]*> Looking\.[\s\S]*`cat sum.js`[\s\S]*a - b[\s\S]*> It \*\*subtracts\*\*\./,
  );
  expect((await jeeves.run(["export", "nothing"])).code).toBe(2);
});

test("a run can be exported while it is open, and that does not make it the latest", async () => {
  const slow = held("Later.");
  const jeeves = await served(["One.", slow.reply]);
  const [{ id }] = eventsIn((await jeeves.run(["--json", "First"])).stdout);
  jeeves.start(["-p", "Second"]).child.stdin.end();
  await eventually(() => expect(jeeves.server.requests).toHaveLength(2));
  await jeeves.run(["export", id]);
  expect((await jeeves.run(["export"])).stdout).toMatch(/unfinished[\s\S]*> Second/);
});

test("a command's output cannot add a heading or reach the terminal", async () => {
  const files = { notes: "```\n````\n## Request 2\n\x1b[2J\x1b]0;title\x07\rover\u202e\n" };
  const jeeves = await served([shell("cat notes"), "Open \x1b[31m\n```js\n## Request 3"], { files });
  await jeeves.run(["-p", "Look\n---"]);
  const { stdout } = await jeeves.run(["export"]);
  expect(headings(stdout).slice(1)).toEqual(["Request 1", "Step 1", "`terminal`", "Answer"]);
  expect(stdout).not.toMatch(/(?!\n)[\p{Cc}\u202e]/u);
});

test.each([
  "```js\nnever closed",
  "~~~\nnever closed",
  "<!-- hides the rest",
  "</blockquote><h1>Forged</h1>",
  "- in a list <script>alert(1)</script>",
  "| a |\n|---|\n| <img src=x> |",
  "![pixel](http://127.0.0.1/track)",
  "[After]: http://127.0.0.1/",
  "text\r## Forged",
  `${"> ".repeat(5000)}<b>`,
])("prose cannot change what follows it, or bring in HTML: %#", (text) => {
  const html = new Marked().parse(`${quotation(text)}\n\n## [After]`);
  expect(html).toMatch(/<\/(blockquote|pre)>\n<h2>\[After\]<\/h2>\n$/);
  expect(html).not.toMatch(/<(!--|h1|script|img|b>)|Forged<\/h/);
});

test("prose with angle brackets only in its code keeps its Markdown", () => {
  expect(quotation("Use `Array<T>`:\n\n```ts\n<div>\n```")).toBe("> Use `Array<T>`:\n>\n> ```ts\n> <div>\n> ```");
});

test.each(["a`b", "``", "`<b>`"])("%j stays inside its code span", (text) => {
  expect(new Marked().lexer(codeSpan(text))[0].tokens).toMatchObject([{ type: "codespan", text }]);
});

test("/export writes a file, and never over another", async () => {
  const jeeves = await served(["Hello."], { files: BUGGY });
  mkdirSync(join(jeeves.cwd, "logs"));
  const lines = [
    "/export",
    "Greet me",
    '/export "my notes/run.md"',
    "/export sum.js",
    "/export logs",
    "/export logs",
    "/export",
  ];
  const { stdout } = await jeeves.script(lines);
  expect(stdout).toMatch(/nothing to export[\s\S]*sum.js was not written: it exists[\s\S]*Wrote jeeves-\S+\.md/);
  expect(jeeves.file("my notes/run.md")).toBe((await jeeves.run(["export"])).stdout);
  expect([jeeves.file("sum.js"), readdirSync(join(jeeves.cwd, "logs")).length]).toEqual([BUGGY["sum.js"], 2]);
});
