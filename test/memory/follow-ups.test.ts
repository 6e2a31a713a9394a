import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { AskUserTool, RecallTool } from "../../src/index.js";
import { readInstructions } from "../../src/instructions/read-instructions.js";
import { call, harness } from "../support/agent.js";
import { scratch } from "../support/scratch.js";

test("a follow-up sees the earlier request and the last answer", async () => {
  const { agent, step, prompt } = harness({ primeDirective: "Add a licence header to A." });
  await step("I added the MIT header to A.");
  agent.primeDirective = "Now do the same for B.";
  expect(await prompt()).toMatch(
    /<request>Add a licence header to A\.<\/request>[\s\S]*the MIT header to A\.[\s\S]*<prime_directive>\nNow do the same for B\./,
  );
});

test("a rule outlasts 300 requests, word for word, within the least budget", async () => {
  const rule = "Never touch the vendor/ folder.";
  const primeDirective = `${"Here is some background on the project. ".repeat(30)}${rule} Now begin.`;
  const { agent, step, prompt } = harness({ primeDirective, budget: 4000, tools: [new RecallTool()] });
  for (let request = 1; request <= 300; request++) {
    await step(`Finished ${request}.`);
    agent.primeDirective = `Rename variable number ${request} in the parser, and run its tests.`;
  }
  expect(await prompt()).toContain(rule);
  expect(await prompt()).toMatch(/\d+ of the user's older messages\. recall/);
  expect((await step(call("recall", { query: "variable number 17 in" })))[0]?.text).toMatch(
    /\nStep 17:\n.*number 17 in/,
  );
});

test.each([
  ["a long answer in Chinese", "Explain it.", "这个函数先读取配置文件，然后再启动服务。".repeat(100)],
  [
    "a long request full of rules",
    Array.from({ length: 30 }, (_, n) => `Part ${n} must ${"work ".repeat(30)}.`).join(" "),
    "Done.",
  ],
])("%s does not push out an earlier rule", async (_, request, answer) => {
  const { agent, step, prompt } = harness({ primeDirective: "Never touch vendor/.", budget: 4000 });
  await step("Understood.");
  agent.primeDirective = request;
  await step(answer);
  agent.primeDirective = "Go on.";
  expect(await prompt()).toContain("<request>Never touch vendor/.</request>");
});

test("the user's answer to a question joins the directive", async () => {
  const { step, prompt } = harness({ tools: [new AskUserTool()], ask: async ({ options }) => options?.[1] });
  await step(call("ask_user", { question: "Which port?", option: [80, 443] }));
  expect(await prompt()).toContain('<prime_directive>\n(Asked "Which port?") 443\n</prime_directive>');
});

test("instructions come from the config folder, then from the repository's root down", async () => {
  const top = scratch({
    "AGENTS.md": "above the repository",
    "config/AGENTS.md": "mine",
    "repo/.git/HEAD": "",
    "repo/AGENTS.md": "root",
    "repo/CLAUDE.md": "second choice",
    "repo/a/CLAUDE.md": Buffer.from("\uFEFFmiddle\r\n", "utf16le"),
    "repo/a/b/c/AGENTS.md": "below",
    "repo/other/AGENTS.md": "beside",
  });
  const text = await readInstructions({ cwd: join(top, "repo/a/b"), config: join(top, "config") });
  expect(text.split("\n").filter((line) => line && !line.startsWith("From "))).toEqual(["mine", "root", "middle"]);
});

test("an instruction file whose encoding is guessed is read, with a warning", async () => {
  const cwd = scratch({ "AGENTS.md": Buffer.from("Keep the café tidy.", "latin1") });
  const warnings: string[] = [];
  expect(await readInstructions({ cwd, warn: (text) => warnings.push(text) })).toContain("café");
  expect(warnings).toEqual([expect.stringContaining("Save it as UTF-8")]);
});

test.each([
  ["../private.md", ""],
  [".env", ""],
  ["docs/rules.md", "From AGENTS.md:\nshared"],
])("an instruction file that links to %s gives %j", async (target, expected) => {
  const top = scratch({ "private.md": "secret", "repo/.env": "secret", "repo/docs/rules.md": "shared" });
  symlinkSync(target, join(top, "repo/AGENTS.md"));
  const warnings: string[] = [];
  expect(await readInstructions({ cwd: join(top, "repo"), warn: (text) => warnings.push(text) })).toBe(expected);
  expect(warnings).toHaveLength(expected ? 0 : 1);
});
