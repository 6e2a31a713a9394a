import { expect, test } from "vitest";
import { ModelError } from "../../../src/models/model.js";
import { call } from "../../support/agent.js";
import { scratch } from "../../support/scratch.js";
import { family, run, setFile } from "./support.js";

test("branches know what the parent knows, and only their answers come back", async () => {
  const cwd = scratch({ "seen.txt": "the parent read this", "deep.txt": "only a branch read this" });
  const { use, prompts, prompt, model } = family(
    { "#a": [call("read_file", { name: "deep.txt" }), "A says yes"], "#b": ["B says no"] },
    { cwd },
  );
  await use("read_file", { name: "seen.txt" });
  const result = await use("branch_self", { prompt: ["#a", "#b"] });
  expect(result.text).toBe("2 of 2 branches answered\n[branch 1]\nA says yes\n\n[branch 2]\nB says no");
  expect(prompts["#b"][0]).toMatch(/Do the task\..*the parent read this/s);
  expect(await prompt()).not.toContain("only a branch read this");
  expect(new Set(model.requests.map(({ system }) => system)).size).toBe(1);
});

test("a branch made in the first step is still told the user's request", async () => {
  const { use, prompts } = family({ "#a": [] });
  await use("branch_self", { prompt: "#a" });
  expect(prompts["#a"][0]).toContain("Do the task.");
});

test("a reading branch can change nothing, itself or through a child", async () => {
  const nested = call("branch_self", { prompt: "#b", write: true });
  const { use, has, prompts } = family({
    "#a": [setFile("x", "1"), run("touch y"), nested],
    "#b": [setFile("z", "1")],
  });
  await use("branch_self", { prompt: "#a" });
  expect(["x", "y", "z"].filter(has)).toEqual([]);
  expect(prompts["#a"][1]).toContain("You may only read here");
});

test("a failed branch is reported beside the others", async () => {
  const { use } = family({ "#a": [new ModelError("fatal", "Overloaded.")], "#b": ["fine"] });
  const result = await use("branch_self", { prompt: ["#a", "#b"] });
  expect(result.status).toBe("ok");
  expect(result.text).toMatch(/^1 of 2 .*did not finish\. Overloaded\..*fine/s);
});

test("a child's calls reach the parent's listeners under its name", async () => {
  const { use, events } = family({ "#a": [call("list_files")] });
  await use("branch_self", { prompt: "#a" });
  const event = expect.objectContaining({ type: "call_end", tool: "list_files" });
  expect(events).toContainEqual({ type: "child", name: "branch 1", event });
});

test("children at every depth spend from the parent's cost limit", async () => {
  const looking = Array.from({ length: 20 }, (_, index) => call("list_files", { pattern: `*${index}` }));
  const { agent, parent, model } = family(
    { "#a": [call("branch_self", { prompt: "#b" })], "#b": looking },
    { maxCost: 5 },
  );
  parent.push(call("branch_self", { prompt: "#a" }));
  expect(await agent.run()).toMatchObject({ status: "limit", usage: { cost: 5 } });
  expect(model.requests).toHaveLength(5);
});

test("a child takes no more steps than its parent may", async () => {
  const looking = Array.from({ length: 9 }, (_, index) => call("list_files", { pattern: `*${index}` }));
  const { use, prompts } = family({ "#a": looking }, { maxSteps: 3 });
  expect((await use("branch_self", { prompt: "#a" })).text).toContain("limit of 3 steps");
  expect(prompts["#a"]).toHaveLength(3);
});

test("sub-agents go two levels deep", async () => {
  const deeper = (prompt: string) => [call("branch_self", { prompt })];
  const { use, prompts } = family({ "#1": deeper("#2"), "#2": deeper("#3"), "#3": [] });
  await use("branch_self", { prompt: "#1" });
  expect(prompts["#2"][1]).toContain("go no deeper");
  expect(prompts["#3"]).toBeUndefined();
});

test("in plan mode branches read, and none is started to write", async () => {
  const { use, prompts } = family({ "#a": [], "#b": [] }, { permissions: { mode: "plan" } });
  expect((await use("branch_self", { prompt: "#a" })).status).toBe("ok");
  expect((await use("branch_self", { prompt: "#b", write: true })).text).toContain("no sub-agent can write");
  expect(prompts["#b"]).toBeUndefined();
});

test("too many prompts and a bad setting are refused by name", async () => {
  expect((await family({}).use("branch_self", { prompt: [..."123456789"] })).text).toContain("At most 8");
  const { use } = family({}, { toolSettings: { agents: { concurrency: "many" } } });
  expect((await use("branch_self", { prompt: "a" })).text).toContain("tools.agents.concurrency");
});
