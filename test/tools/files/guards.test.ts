import { rmSync, symlinkSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { SetFileContentTool } from "../../../tools/files/write/set-file.js";
import { call } from "../../support/agent.js";
import { numbered, project } from "./support.js";

const name = "a.txt";
const CHANGES = [
  ["set_file", { name, content: "mine\n" }],
  ["edit_file", { name, old_text: "one", new_text: "mine", occurrence: 1 }],
  ["delete_file", { name }],
] as const;

describe("the user's changes", () => {
  test.each(CHANGES)("made while the model writes survive %s, and the model sees them", async (tool, args) => {
    const { agent, use, step, write, text } = project({ [name]: "one\n" });
    await use("read_file", { name });
    const [result] = await step(async () => {
      write(name, "one\ntheirs\n");
      await agent.previewPrompt();
      return call(tool, args);
    });
    expect(result).toMatchObject({ status: "failed", text: expect.stringContaining("\n+theirs") });
    expect(text(name)).toBe("one\ntheirs\n");
    expect((await use(tool, args)).status).toBe("ok");
  });

  test.each(CHANGES)("made during the approval survive %s", async (tool, args) => {
    const approve = async () => {
      write(name, "one\ntheirs\n");
      return true;
    };
    const { use, write, text } = project({ [name]: "one\n" }, { permissions: { approve } });
    expect(await use(tool, args)).toMatchObject({ status: "failed", text: expect.stringContaining("theirs") });
    expect(text(name)).toBe("one\ntheirs\n");
  });

  test("a file that appears during the approval is not written over", async () => {
    const approve = async () => {
      write(name, "theirs");
      return true;
    };
    const { use, write, text } = project({}, { permissions: { approve } });
    await use("set_file", { name, content: "mine" });
    expect(text(name)).toBe("theirs");
  });

  test("a link that is turned during the approval is not followed", async () => {
    const approve = async () => {
      rmSync(path(name));
      symlinkSync("other", path(name));
      return true;
    };
    const { use, path, text } = project({ [name]: "same", other: "same" }, { permissions: { approve } });
    expect((await use("set_file", { name, content: "mine" })).text).toContain("another file");
    expect(text("other")).toBe("same");
  });

  test("shown in an open file, they do not hold up a write", async () => {
    const { use, write } = project({ [name]: "one\n" });
    await use("read_file", { name });
    write(name, "theirs\n");
    expect((await use("set_file", { name, content: "mine\n" })).status).toBe("ok");
  });

  test("an edit of other text keeps them, and a later overwrite is still refused", async () => {
    const { use, write, text } = project({ [name]: "one\n" });
    await use("read_file", { name });
    await use("close_file", { name });
    write(name, "one\ntheirs\n");
    expect((await use("edit_file", { name, old_text: "one", new_text: "two" })).text).toContain("changes are kept");
    expect((await use("set_file", { name, content: "two\n" })).status).toBe("failed");
    expect(text(name)).toBe("two\ntheirs\n");
  });

  test("outside the open range, they are guarded", async () => {
    const { use, write } = project({ [name]: numbered(100) });
    await use("read_file", { name, start_line: 1, end_line: 5 });
    write(name, `${numbered(100)}theirs\n`);
    await use("read_file", { name, start_line: 6, end_line: 9 });
    expect((await use("set_file", { name, content: numbered(100) })).text).toContain("+theirs");
  });

  test("they are guarded under another name, after a restore, and with no tool for reading", async () => {
    const first = project({}, { tools: [new SetFileContentTool()] });
    await first.use("set_file", { name, content: "mine\n" });
    first.write(name, "theirs\n");
    symlinkSync(name, first.path("link"));
    const second = project({}, { cwd: first.root, tools: [new SetFileContentTool()] });
    await second.agent.restore(JSON.parse(JSON.stringify(first.agent.snapshot())));
    expect((await second.use("set_file", { name: "link", content: "again\n" })).text).toContain(
      "It now reads:\ntheirs",
    );
  });
});

describe("an overwrite of a file that the model never opened", () => {
  test("shows the few lines that went", async () => {
    const { use, text } = project({ [name]: "kept\nprecious\n" });
    const result = await use("set_file", { name, content: "kept\nnew\n" });
    expect(result).toMatchObject({ status: "ok", text: expect.stringMatching(/should stay:\nprecious$/) });
    expect(text(name)).toBe("kept\nnew\n");
    expect((await use("set_file", { name, content: "again\n" })).text).not.toContain("not opened");
  });

  test("is refused once, before any approval, if many would go, and an edit is not a reading", async () => {
    const asked = [];
    const approve = async ({ tool }) => asked.push(tool.name) > 0;
    const { use, text } = project({ [name]: `top\n${numbered(200)}` }, { permissions: { approve } });
    await use("edit_file", { name, old_text: "top\n", new_text: "", occurrence: "all" });
    const result = await use("set_file", { name, content: "new\n" });
    expect(result).toMatchObject({ status: "failed", text: expect.stringMatching(/not opened.*\nline 1\n/) });
    expect([text(name), asked]).toEqual([numbered(200), ["edit_file"]]);
    expect((await use("set_file", { name, content: "new\n" })).status).toBe("ok");
  });

  test("does not show a secret's lines", async () => {
    const { use } = project({ ".env": "TOKEN=abc123\n" }, { permissions: { approve: async () => true } });
    expect((await use("set_file", { name: ".env", content: "A=1\n" })).text).toBe("Changed .env (+1 -1, from line 1).");
  });
});

describe("permission", () => {
  test("the approval shows the diff, and a no writes nothing", async () => {
    const asked = [];
    const approve = async ({ accesses }) => !asked.push(...accesses);
    const { use, text, path } = project({ [name]: "one\n" }, { permissions: { approve } });
    expect((await use("edit_file", { name, old_text: "one", new_text: "two" })).status).toBe("refused");
    expect(asked).toEqual([{ kind: "write", path: path(name), diff: expect.stringContaining("-one\n+two\n") }]);
    expect(text(name)).toBe("one\n");
  });

  test("an edit that cannot be made is not put to the user", async () => {
    const { use } = project({ [name]: "one\n" }, { permissions: { approve: async () => expect.unreachable() } });
    expect((await use("edit_file", { name, old_text: "zzz", new_text: "" })).text).toContain("not in it");
  });

  test("an edit of a secret is refused in the same words whether or not it matches", async () => {
    const { use } = project({ ".env": "TOKEN=abc123\n" }, { permissions: { mode: "auto-edit" } });
    const miss = await use("edit_file", { name: ".env", old_text: "TOKEN=abc999", new_text: "" });
    const hit = await use("edit_file", { name: ".env", old_text: "TOKEN=abc123", new_text: "" });
    expect(miss).toMatchObject({ status: "refused", text: hit.text });
  });

  test("an open file that becomes a link to a secret is not shown", async () => {
    const { use, path, prompt } = project({ [name]: "one\n", ".env": "TOKEN=abc123\n" }, { permissions: {} });
    await use("read_file", { name });
    rmSync(path(name));
    symlinkSync(".env", path(name));
    expect(await prompt()).toContain("needs approval");
    expect(await prompt()).not.toContain("abc123");
  });

  test("a secret that the user let be read stays current", async () => {
    const { use, write, prompt } = project({ ".env": "A=1\n" }, { permissions: { approve: async () => true } });
    await use("read_file", { name: ".env" });
    write(".env", "A=2\n");
    expect(await prompt()).toContain("A=2");
  });
});
