import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtInTools } from "../../src/index.js";
import { call, harness } from "../support/agent.js";

const text = Array.from({ length: 60 }, (_, n) => `  line ${n + 1};\n`).join("");

async function opened(content = text, range = {}) {
  const run = harness({ files: { "a.txt": content }, tools: builtInTools });
  await run.step(call("read_file", { name: "a.txt", ...range }));
  return { ...run, file: () => readFileSync(join(run.root, "a.txt"), "utf8") };
}

test("every fifth line of an open file shows its number in the file", async () => {
  const { prompt } = await opened(text, { start_line: 13, end_line: 21 });
  expect(await prompt()).toContain("```\n  line 13;\n  line 14;\n15│  line 15;\n  line 16;\n");
  expect(await prompt()).toContain("20│  line 20;\n  line 21;\n```");
});

test("the numbers in a large file are no reason to fold", async () => {
  const { step, events } = await opened("const value = compute(index, 42);\n".repeat(2800));
  await step("Done.");
  expect(events.filter(({ type }) => type === "fold")).toEqual([]);
});

test("a diff says where it is, and how far the later lines moved", async () => {
  const { step, prompt } = await opened();
  await prompt();
  await step(call("edit_file", { name: "a.txt", old_text: "line 12;", new_text: "line 12;\n  more;\n  still more;" }));
  expect(await prompt()).toContain("@@ line 12 (later lines move by +2)\n");
});

test("numbers that are copied into an edit or a new text stay out of the file", async () => {
  const { step, file } = await opened();
  const [old_text, new_text] = ["  line 14;\n15│  line 15;", "  fourteen;\n15│  line 15;"];
  await step(call("edit_file", { name: "a.txt", old_text, new_text }));
  expect(file()).toBe(text.replace("line 14", "fourteen"));
  await step(call("set_file", { name: "a.txt", content: "  line 4;\n5│  line 5;\n" }));
  expect(file()).toBe("  line 4;\n  line 5;\n");
});

test.each([
  ["a chart", "old\n", "10│ ##\n5│ ####\n"],
  ["a table", "old\n", "4│ four\n\n5│ five\n"],
  ["a file that has such numbers", "5│ five\n", "5│ six\n"],
])("%s is written as it is", async (_, before, content) => {
  const { step, file } = await opened(before);
  await step(call("set_file", { name: "a.txt", content }));
  expect(file()).toBe(content);
});
