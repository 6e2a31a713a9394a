import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { readInstructionFiles } from "../../src/instructions/read-instructions.js";
import { Permissions } from "../../src/permissions/decisions/permissions.js";
import { Workspace } from "../../src/workspace/workspace.js";
import { fileTools } from "../../tools/files/index.js";
import { folderInstructionsEntry } from "../../tools/user/index.js";
import { call, harness } from "../support/agent.js";
import { scratch } from "../support/scratch.js";

/** Reads the instructions of `repo`, in a home folder that holds `files`. */
async function read(files: Record<string, string>, disallowed: string[] = []) {
  const home = scratch({ "repo/.git/HEAD": "", ...files });
  for (const [name, value] of Object.entries({ HOME: home, CLAUDE_CONFIG_DIR: "", CODEX_HOME: "" }))
    vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  const cwd = join(home, "repo");
  const permissions = new Permissions({ disallowed }, new Workspace(cwd));
  const warnings: string[] = [];
  const found = await readInstructionFiles({
    cwd,
    config: join(home, "config"),
    mayRead: (path) => permissions.mayRead(path),
    warn: (text) => warnings.push(text),
  });
  return { texts: found.map(({ text }) => text), warnings };
}

test.each([
  [{ "repo/.claude/CLAUDE.md": "a" }, ["a"]],
  [{ "repo/AGENTS.md": "\uFEFF \n", "repo/CLAUDE.md": "a" }, ["a"]],
  [{ "repo/agents.MD": "a" }, ["a"]],
  [{ "repo/.claude/claude.md": "b", "repo/Claude.md": "a", "repo/CLAUDE.local.md": "c" }, ["a", "b", "c"]],
  [{ "repo/AGENTS.md": "a", "repo/.claude/CLAUDE.md": "a" }, ["a"]],
  [{ "repo/AGENTS.md": "no", "repo/AGENTS.override.md": "a" }, ["a"]],
  [{ "repo/.claude/rules/x/a.md": "a", "repo/.claude/rules/b.md": "---\npaths: src/**\n---\nno" }, ["a"]],
  [{ ".claude/CLAUDE.md": "mine", ".codex/AGENTS.md": "no", "repo/AGENTS.md": "a" }, ["mine", "a"]],
  [{ ".codex/AGENTS.md": "mine" }, ["mine"]],
  [{ "config/AGENTS.md": "mine", ".claude/CLAUDE.md": "no" }, ["mine"]],
])("%j gives the instructions %j", async (files, texts) => {
  expect(await read(files)).toEqual({ texts, warnings: [] });
});

test("a project's rules do not lead into a folder outside it", async () => {
  const cwd = scratch({ ".claude/rules/own.md": "own" });
  symlinkSync(scratch({ "a.md": "private", "deep/b.md": "private" }), join(cwd, ".claude/rules/shared"));
  const warnings: string[] = [];
  expect(await readInstructionFiles({ cwd, warn: (text) => warnings.push(text) })).toMatchObject([{ text: "own" }]);
  expect(warnings).toEqual([expect.stringContaining("shared was not read")]);
});

describe("an import", () => {
  test("is relative to its file, may import in turn, and is read once", async () => {
    const { texts, warnings } = await read({
      "repo/CLAUDE.md": "See @docs/rules.md, and (@docs/my\\ style.md).",
      "repo/docs/rules.md": "@../CLAUDE.md @./deep.txt#top",
      "repo/docs/deep.txt": "deep",
      "repo/docs/my style.md": "style",
    });
    expect([texts.slice(2), warnings]).toEqual([["deep", "style"], []]);
  });

  test("is not one in code, in an address or in a package's name", async () => {
    const text = "`@a.md` me@a.md @types/node\n```\n@a.md\n```";
    expect(await read({ "repo/CLAUDE.md": text, "repo/a.md": "no" })).toEqual({ texts: [text], warnings: [] });
  });

  test("that does not exist is named", async () => {
    expect((await read({ "repo/CLAUDE.md": "@gone.md" })).warnings).toEqual([expect.stringContaining("gone.md")]);
  });

  test.each(["../private.md", "~/private.md", ".env", "banned.md"])("of %s by a project is refused", async (name) => {
    const secrets = { "private.md": "secret", "repo/.env": "secret", "repo/banned.md": "secret" };
    const found = await read({ ...secrets, "repo/CLAUDE.md": `@${name}` }, ["read(banned.md)"]);
    expect(found).toEqual({ texts: [`@${name}`], warnings: [expect.stringContaining("not the project's to share")] });
  });

  test("by the user's own file may lead anywhere", async () => {
    expect((await read({ "config/AGENTS.md": "@~/private.md", "private.md": "mine" })).texts).toContain("mine");
  });
});

describe("a subfolder's instructions", () => {
  const files = {
    "a/AGENTS.md": "RULE-A",
    "a/src/CLAUDE.md": "RULE-SRC",
    "a/src/x.js": "x",
    "b/AGENTS.md": "RULE-B",
    "c/x.js": "x",
    "node_modules/p/AGENTS.md": "RULE-DEPENDENCY",
    "node_modules/p/x.js": "x",
    ".claude/rules/sql.md": "---\npaths:\n  - '*.sql'\n---\nRULE-SQL",
  };
  const tools = [...fileTools, folderInstructionsEntry];
  const rules = async (prompt) => (await prompt()).match(/RULE-\w+/g) ?? [];

  test("show once a file there is opened, and stay after it closes and after a restore", async () => {
    const { step, prompt, agent, root } = harness({ files, tools });
    expect(await prompt()).not.toMatch(/RULE|folder_instructions/);
    await step(call("read_file", { name: ["a/src/x.js", "node_modules/p/x.js"] }));
    expect(await rules(prompt)).toEqual(["RULE-A", "RULE-SRC"]);
    await step(call("close_file", { name: "a/src/x.js" }));
    const resumed = harness({ cwd: root, tools });
    resumed.agent.restore(agent.snapshot());
    expect(await rules(resumed.prompt)).toEqual(["RULE-A", "RULE-SRC"]);
  });

  test("show once a file there is written, with the rules whose paths match it", async () => {
    const { step, prompt } = harness({ files, tools });
    await step(call("set_file", { name: "b/db/new.sql", content: "select 1" }));
    expect(await rules(prompt)).toEqual(["RULE-SQL", "RULE-B"]);
  });

  test("are cut to fit, and the user is told once", async () => {
    const { step, prompt, events } = harness({ files: { ...files, "a/AGENTS.md": "word\n".repeat(90_000) }, tools });
    await step(call("read_file", { name: "a/src/x.js" }));
    await step("Done.");
    expect(await prompt()).toMatch(/Read a\/AGENTS.md for the rest.*RULE-SRC/s);
    expect(events.filter(({ type }) => type === "notice")).toMatchObject([
      { text: expect.stringContaining("a/AGENTS.md was cut") },
    ]);
  });

  test("are left out when they link to a file outside the project", async () => {
    const { step, prompt, root } = harness({ files, tools });
    symlinkSync(join(scratch({ "private.md": "RULE-PRIVATE" }), "private.md"), join(root, "c/AGENTS.md"));
    await step(call("read_file", { name: "c/x.js" }));
    expect(await rules(prompt)).toEqual([]);
  });
});
