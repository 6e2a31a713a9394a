import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { served, shell } from "../support.js";

async function asked(replies = [shell("touch made"), "Over."]) {
  const jeeves = await served(replies);
  const terminal = await jeeves.screen(["task"]);
  await terminal.waitFor("› 1. Yes");
  return { jeeves, terminal };
}

test.each([
  ["y", ["made"]],
  ["1", ["made"]],
  ["a", ["made"]],
  ["n", []],
  ["3", []],
])("the key %s answers an approval by itself", async (key, files) => {
  const { jeeves, terminal } = await asked();
  terminal.type(key);
  await terminal.waitFor("Over.");
  expect(readdirSync(jeeves.cwd)).toEqual(files);
});

test("words that start with an answer's key go to the model, and nothing runs", async () => {
  const { jeeves, terminal } = await asked();
  terminal.type("actually, wait");
  await terminal.waitFor("› actually, wait");
  terminal.send("");
  await terminal.waitFor("Over.");
  expect(jeeves.server.prompts[1]).toContain("actually, wait");
  expect(readdirSync(jeeves.cwd)).toEqual([]);
});

test("after Tab, a letter is only a letter", async () => {
  const { terminal } = await asked();
  terminal.type("\ty");
  expect(await terminal.waitFor(/^› y/m)).not.toContain("(y)");
});

test("an approval that is saved for the project holds in the next process, and is not in the project", async () => {
  const { jeeves, terminal } = await asked([shell("touch made"), "Over.", shell("touch made"), "Again."]);
  terminal.type("4");
  await terminal.waitFor("Over.");
  expect((await jeeves.run(["-p", "again"])).stderr).toContain("✓ terminal touch made");
  expect(readdirSync(jeeves.cwd)).toEqual(["made"]);
});
