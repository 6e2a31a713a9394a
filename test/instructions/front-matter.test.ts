import { expect, test } from "vitest";
import { parse as parseYaml } from "yaml";
import { MarkdownFile } from "../../src/instructions/front-matter.js";

const parse = (head: string) => MarkdownFile.parse(`---\n${head}\n---\nBody`);

test.each([
  ["description: Ships it # not yet in CI", "Ships it"],
  ["# who owns this: ops\ndescription: Ships it", "Ships it"],
  ["description: > # folded\n  Ships\n  it", "Ships it"],
  ["description: |2-\n  Ships\n  it", "Ships it"],
  ["description:\n  Ships\n  it", "Ships it"],
  ["name:\u00a0x\ndescription:\u00a0Ships it", "Ships it"],
  ["Description: Ships it", "Ships it"],
  ['"description" : "Caf\\u00e9"', "Café"],
  ["  name: x\n  description: Ships it", "Ships it"],
  ["metadata:\n  description: inner\ndescription: outer", "outer"],
  ["description: Use when: it's late\n  or: early", "Use when: it's late or: early"],
  ['description: "Ship" means deploy', '"Ship" means deploy'],
  ["description: `deploy` it", "`deploy` it"],
  ["description: 1.10", "1.10"],
  ["", "Body"],
])("the front matter %j describes %j", async (head, description) => {
  expect(await parse(head)).toMatchObject({ description, body: "Body" });
});

test("hints keep their brackets, and lists may be text or YAML", async () => {
  const file = await parse(
    "argument-hint: [id] [title]\nother_hint: [file]\ntools: Read, Bash(a, b)\npaths: *.{ts,js}, b\nDisallowed-Tools:\n  - Edit",
  );
  expect([file.text("argument-hint"), file.text("other-hint")]).toEqual(["[id] [title]", "[file]"]);
  expect(["tools", "paths", "disallowedTools", "none"].map((key) => file.list(key))).toEqual([
    ["Read", "Bash(a, b)"],
    ["*.{ts,js}", "b"],
    ["Edit"],
    undefined,
  ]);
});

test.each([
  ['---\nname: a\ndescription: "open\n---\n', /not valid YAML, near line 3: Missing closing/],
  ["---\nname: a\nname: b\n---\n", /near line \d: Map keys must be unique/],
  ["---\nname:a\n---\n", /a space after the colon/],
  ["---\nname: a\nBody", /never ends/],
])("%j is refused with its cause", async (text, cause) => {
  await expect(MarkdownFile.parse(text)).rejects.toThrow(cause);
});

test.each([
  "Ships it, e.g. to https://a.example/#top (C#, [x] or {y})  ",
  "Ships # not yet",
  "Ships\t# not yet",
  '"Use when: it\'s #1"',
  '"a" # "b"',
  "'quoted'",
  "日本語 - a & b * c",
  "&anchor text",
])("the value %j is read as the YAML library reads it", async (value) => {
  const line = `description: ${value}`;
  expect((await parse(line)).description).toBe(parseYaml(line).description);
});

test("rules may be set apart by commas or spaces", async () => {
  const file = await parse("allowed-tools: Bash(git add:*) Read, Bash(rm x");
  expect(file.rules("allowed-tools")?.slice(0, 2)).toEqual(["Bash(git add:*)", "Read"]);
  expect(file.rules("allowed-tools")?.at(-1)).toBe("Bash(rm x");
});
