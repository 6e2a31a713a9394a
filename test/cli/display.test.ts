import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { numberedDiff } from "../../src/cli/display/diff.js";
import { short } from "../../src/cli/display/figures.js";
import { harmless, outputLines } from "../../src/cli/display/harmless.js";
import { PLAIN } from "../../src/cli/display/style.js";
import { hideSecrets } from "../../src/cli/input/secrets.js";
import { History } from "../../src/cli/interactive/history.js";
import { Prose } from "../../src/cli/tui/prose.js";
import { scratch } from "../support/scratch.js";

test("controls and text reversals become visible, and tabs, newlines and emoji stay", () => {
  expect(harmless("a\x1b[0m\x9b\u202e\tb\r\n👩‍💻")).toBe("a␛[0m<U+009B><U+202E>\tb\n👩‍💻");
});

test("a command's output loses its colours and its progress bars' earlier states", () => {
  expect(outputLines("\x1b[31m10%\r100%\x1b[0m\r\nok")).toEqual(["100%", "ok"]);
});

test("a removed line that looks like a header is numbered as a line", () => {
  const diff = "--- a/x\n+++ b/x\n@@ -9,2 +9,2 @@\n keep\n--- old\n+++ new\n";
  expect(numberedDiff(diff, PLAIN)).toEqual([" 9   keep", "10 - -- old", "10 + ++ new"]);
});

test("counts are shortened", () => {
  expect([950, 1234, 32_000, 999_999].map(short)).toEqual(["950", "1.2k", "32k", "1M"]);
});

test("streamed Markdown is handed over by whole blocks, never inside a fence", () => {
  const prose = new Prose();
  const blocks = [..."One.\n\n```\na\n\nb\n```\n\nTwo."].map((character) => prose.add(character)).filter(Boolean);
  expect([...blocks, prose.take()]).toEqual(["One.\n\n", "```\na\n\nb\n```\n\n", "Two."]);
});

test.each([
  ["/api api_key abc model m", "/api api_key ••••"],
  ["/api model=m api_key=abc", "/api model=m api_key=••••"],
  ["/api apikey abc", "/api apikey ••••"],
  ["/api 0123456789abcdef01234567", "/api ••••"],
  ["/settings mcpServers.x.env.ANY abc", "/settings mcpServers.x.env.ANY ••••"],
  ["/api base_url https://me:abc@example.com", "/api base_url https://me:••••@example.com"],
  ["use sk-ant-0123456789abcdefghij here", "use •••• here"],
])("%s is shown as %s", (message, shown) => {
  expect(hideSecrets(message)).toBe(shown);
});

test.each([
  "/api api_key unset",
  "/api model claude-sonnet-4-5-20250929",
  "/settings max_output_tokens 500",
  "/settings timeouts.first_token 60",
  "/todo add mend the token parser",
])("%s holds no secret", (message) => {
  expect(hideSecrets(message)).toBe(message);
});

test("the first format of the history opens and grows", () => {
  const path = join(scratch(), "history.json");
  copyFileSync("test/fixtures/formats/history-1.json", path);
  new History(path).add("Mend the failing test");
  expect(new History(path).read()).toEqual(["two\nlines", "Mend the failing test"]);
});

test("a history of a later format is left alone", () => {
  const path = join(scratch({ "history.json": '{"version":2}' }), "history.json");
  new History(path).add("hello");
  expect(readFileSync(path, "utf8")).toBe('{"version":2}');
});
