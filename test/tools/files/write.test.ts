import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { EditFileTool } from "../../../tools/files/edit/edit-file.js";
import { DeleteFileTool } from "../../../tools/files/write/delete-file.js";
import { SetFileContentTool } from "../../../tools/files/write/set-file.js";
import { call } from "../../support/agent.js";
import { scratch } from "../../support/scratch.js";
import { edit, numbered, project } from "./support.js";

test("a new file is written byte for byte, with its folders", async () => {
  const { use, text } = project();
  const content = "\uFEFFa < b && c\r\n<div>&amp;]]></div>\n007 \t";
  expect((await use("set_file", { name: "x/y/z.txt", content })).text).toBe("Created x/y/z.txt (3 lines).");
  expect(text("x/y/z.txt")).toBe(content);
});

test("a reply's changes build on each other", async () => {
  const { step, text } = project({}, { permissions: { mode: "auto-edit" } });
  const name = "a.txt";
  await step(
    call("set_file", { name, content: "one\n" }) +
      call("edit_file", { name, old_text: "one", new_text: "two" }) +
      call("edit_file", { name, old_text: "two", new_text: "three", occurrence: 1 }),
  );
  expect(text(name)).toBe("three\n");
});

test.each([
  [SetFileContentTool, call("set_file", { name: "a", content: "new" }), "new"],
  [EditFileTool, call("edit_file", { name: "a", old_text: "old", new_text: "new" }), "new"],
  [DeleteFileTool, call("delete_file", { name: "a" }), false],
])("%o works alone", async (Tool, reply, expected) => {
  const { step, text, path } = project({ a: "old" }, { tools: [new Tool()] });
  const [result] = await step(reply);
  expect(result.shownInView).toBeFalsy();
  expect(fs.existsSync(path("a")) && text("a")).toBe(expected);
});

test("a change that breaks the syntax is written, and the model is told", async () => {
  const { use, text } = project({ "a.js": "function f() {\n  return 1;\n}\n" });
  const result = await use("edit_file", { name: "a.js", old_text: "1;", new_text: "(1;" });
  expect(text("a.js")).toContain("(1;");
  expect(result.status).toBe("ok");
  expect(result.text).toMatch(/^Changed a.js.*\n.*syntax/is);
});

describe("line endings and encodings", () => {
  test.each([
    ["CRLF", "a\r\nb\r\nc\r\n", "a\nb", "a\nx\ny", "a\r\nx\r\ny\r\nc\r\n"],
    ["mixed", "a\nb\r\nc\nd\r\n", "b\nc\n", "b\nb2\nc\nc2\n", "a\nb\r\nb2\r\nc\nc2\nd\r\n"],
    ["CR", "a\rb\r", "b", "b\nc", "a\rb\rc\r"],
    ["CRLF in the call", "a\nb\n", "a\r\nb", "a\r\nB", "a\nB\n"],
    ["CRLF with no last ending", "a\r\nb", "b", "b\nc", "a\r\nb\r\nc"],
  ])("%s", async (_, before, old_text, new_text, expected) => {
    expect((await edit(before, { old_text, new_text })).after).toBe(expected);
  });

  test.each([
    ["utf8", "\uFEFF", "// Größe"],
    ["utf16le", "\uFEFF", "// 大きさ"],
    ["utf16be", "\uFEFF", "// Größe"],
    ["utf16le", "", "// Größe"],
    ["utf32le", "\uFEFF", "// Größe"],
    ["windows-1252", "", "// “Größe” für 5 €"],
    ["Shift_JIS", "", "// これは表のサイズです"],
    ["gbk", "", "// 表格的大小，以行为单位"],
    ["koi8-r", "", "# -*- coding: koi8-r -*- да"],
    ["iso-8859-2", "", '<?xml version="1.0" encoding="ISO-8859-2"?><a>ő</a>'],
    ["utf8", "", "// This comment is long, and it has one stray \0 in the middle of it"],
    ["windows-1251", "", "// Размер таблицы в строках"],
  ])("%s%j is read as text and written back in kind", async (encoding, mark, comment) => {
    const file = (text) => iconv.encode(`${mark}${comment}\r\n${text}\r\n`, encoding);
    const { use, bytes, prompt } = project({ a: file("size = 1") });
    await use("read_file", { name: "a" });
    expect(await prompt()).toContain(`\n${comment}\nsize = 1\n`);
    await use("edit_file", { name: "a", old_text: "= 1", new_text: `= 2 ${comment}` });
    expect(bytes("a")).toEqual(file(`size = 2 ${comment}`));
    await use("set_file", { name: "a", content: `${comment}\nall new\n` });
    expect(bytes("a")).toEqual(file("all new"));
  });

  test("a character that the encoding lacks is refused", async () => {
    const before = iconv.encode("café\n", "windows-1252");
    const { use, bytes } = project({ a: before });
    const { text } = await use("edit_file", { name: "a", old_text: "caf", new_text: "→" });
    expect(text).toContain('windows-1252, which has no "→" (U+2192)');
    expect(bytes("a")).toEqual(before);
  });
});

describe("placeholders", () => {
  test.each([
    "// ... rest of the file unchanged ...",
    "# rest unchanged",
    "/* ... existing code ... */",
    "<!-- Everything else stays the same -->",
    "  {/* other components remain unchanged */}",
    "// (rest of the code)",
  ])("%s may not stand for a file's text", async (comment) => {
    const { use, text } = project({ a: numbered(40) });
    const result = await use("set_file", { name: "a", content: `line one\n${comment}\n` });
    expect(result.text).toMatch(/would take the place of 38 lines/);
    expect(text("a")).toBe(numbered(40));
  });

  test("nor for a part of a long file", async () => {
    const { use } = project({ a: numbered(400) });
    const content = `${numbered(100)}// ... existing code ...\n${numbered(280, 121)}`;
    expect((await use("set_file", { name: "a", content })).status).toBe("failed");
  });

  test.each([
    ["in a new file", undefined, "// rest unchanged\n"],
    ["that takes nothing away", numbered(40), `${numbered(40)}// rest unchanged\n`],
    ["that was there before", `// rest unchanged\n${numbered(40)}`, "// rest unchanged\n"],
    ["that is ordinary", numbered(40), "// Returns the rest of the list.\nconst [a, ...rest] = b;\n"],
  ])("a comment %s is fine", async (_, before, content) => {
    const { use, text } = project(before ? { a: before } : {});
    await use("set_file", { name: "a", content });
    expect(text("a")).toBe(content);
  });
});

describe("links and special files", () => {
  test("an executable edited through a link keeps its mode and its link", async () => {
    const { use, path, text } = project({ "bin/run": "echo a\n" });
    fs.chmodSync(path("bin/run"), 0o751);
    fs.symlinkSync("bin/run", path("link"));
    await use("edit_file", { name: "link", old_text: "a", new_text: "b" });
    expect([text("bin/run"), fs.readlinkSync(path("link"))]).toEqual(["echo b\n", "bin/run"]);
    expect(fs.statSync(path("bin/run")).mode & 0o777).toBe(0o751);
    expect(fs.readdirSync(path("bin"))).toEqual(["run"]);
  });

  test("permission is judged on where a link leads", async () => {
    const outside = `${scratch({ file: "a" })}/file`;
    const { use, path } = project({}, { permissions: { mode: "auto-edit" } });
    fs.symlinkSync(outside, path("link"));
    expect((await use("set_file", { name: "link", content: "b" })).status).toBe("refused");
    expect(fs.readFileSync(outside, "utf8")).toBe("a");
  });

  test("hard links stay joined", async () => {
    const { use, path, text } = project({ a: "a long text" });
    fs.linkSync(path("a"), path("b"));
    await use("set_file", { name: "a", content: "short" });
    expect(text("b")).toBe("short");
  });

  test.each([
    ["locked", /read-only/],
    ["binary", /binary file/],
    ["fifo", /pipe, socket or device/],
    ["folder", /is a directory/],
    ["new/", /names a folder/],
    ["huge", /over 10 MB/],
  ])("%s is not written over", async (name, message) => {
    const { use, path } = project({ locked: "a", binary: Buffer.from([0, 1, 2, 0, 0]), "folder/a": "", huge: "" });
    fs.chmodSync(path("locked"), 0o444);
    fs.truncateSync(path("huge"), 2 ** 31);
    execFileSync("mkfifo", [path("fifo")]);
    expect(await use("set_file", { name, content: "x" })).toMatchObject({
      status: "failed",
      text: expect.stringMatching(message),
    });
  });
});

describe("deleting", () => {
  test("a text file shows what is lost, and closes", async () => {
    const { use, prompt } = project({ a: "text\n" });
    await use("read_file", { name: "a" });
    const { details } = await use("delete_file", { name: "a" });
    expect(details.change.diff).toBe("--- a/a\n+++ /dev/null\n@@ -1,1 +0,0 @@\n-text\n");
    expect(await prompt()).toMatch(/No longer open.*: a /);
  });

  test("a link goes and its target stays; a binary file goes; a folder stays", async () => {
    const { use, path, root } = project({ "dir/a": "a", binary: Buffer.alloc(9) });
    fs.symlinkSync("dir", path("link"));
    fs.symlinkSync("nowhere", path("dangling"));
    for (const name of ["link", "dangling", "binary"]) expect((await use("delete_file", { name })).status).toBe("ok");
    expect((await use("delete_file", { name: "dir" })).text).toContain("is a directory");
    expect((await use("delete_file", { name: "link" })).text).toContain("does not exist");
    expect(fs.readdirSync(root, { recursive: true })).toEqual(["dir", "dir/a"]);
  });
});

test.each(["notes/a", "notes/deep/a"])("%s, under a file, is refused with the cause", async (name) => {
  const { use, text } = project({ notes: "kept" });
  expect((await use("set_file", { name, content: "" })).text).toContain("a file has the name of one of its folders");
  expect(text("notes")).toBe("kept");
});
