import { stripVTControlCharacters } from "node:util";
import { expect, test } from "vitest";
import { table } from "../../../src/cli/display/figures.js";
import { layOut } from "../../../src/cli/tui/cells.js";

const laidOut = (text, tone, width) => layOut(text, tone, width).map(stripVTControlCharacters);

test("a table's last column wraps under itself, or goes below where there is no room", () => {
  const rows = table([
    ["/a-long-command", "Does one thing well"],
    ["/b", "Ends"],
  ]);
  expect(laidOut(rows, "plain", 32)).toEqual([
    "/a-long-command  Does one thing",
    `${" ".repeat(17)}well`,
    "/b               Ends",
  ]);
  expect(laidOut(rows, "plain", 24)).toEqual(["/a-long-command", "    Does one thing well", "/b", "    Ends"]);
});

test("a diff's long line goes on under its code", () => {
  expect(laidOut("@@ -0,0 +1 @@\n+0123456789\n", "change", 10)).toEqual(["1 + 012345", "    6789"]);
});

test("a minified line is shown whole", () => {
  const line = "a=漢;".repeat(5000);
  expect(laidOut(line, "command", 80).join("")).toBe(line);
});
