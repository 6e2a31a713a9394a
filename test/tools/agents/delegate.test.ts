import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SavedAgents } from "../../../tools/agents/saved-agents.js";
import { call } from "../../support/agent.js";
import { family, setFile } from "./support.js";

const FIXTURE = new URL("../../fixtures/formats/agent-1.json", import.meta.url);
const definitionPath = ({ home, root }, name: string) =>
  join(new SavedAgents(join(home, ".local/state/jeevescli"), root).folder, name, "agent.json");

test("an agent has its own directive and none of its parent's work, and remembers in a later run", async () => {
  const first = family({ "#1": ["The word is plum."] });
  expect((await first.use("delegate", { name: "Keeper", directive: "Keep words." })).text).toContain("Created keeper");
  expect((await first.use("delegate", { name: "keeper", message: "#1" })).text).toBe(
    "keeper answered\nThe word is plum.",
  );
  expect(first.prompts["#1"][0]).toContain("Keep words.");
  expect(first.prompts["#1"][0]).not.toContain("Do the task.");
  expect(first.agent.usage.cost).toBe(3);

  const later = family({ "#2": [] }, { home: first.home, cwd: first.root });
  expect((await later.use("delegate")).text).toContain("keeper (all tools): Keep words.");
  await later.use("delegate", { name: "keeper", message: "#2" });
  expect(later.prompts["#2"][0]).toMatch(/Keep words\..*The word is plum\./s);
  expect((await family({}, { home: first.home }).use("delegate")).text).toBe("0 saved for this project");
});

test.each([
  ["delegate", { name: "a", directive: "Help.", message: "#1" }],
  ["branch_self", { prompt: "#1" }],
])("a child made by %s has its parent's kind of memory", async (tool, args) => {
  const [record, state] = [family({ "#1": [] }), family({ "#1": [] }, { memory: "state" })];
  for (const { use } of [record, state]) await use(tool, args);
  expect([record, state].map(({ prompts }) => prompts["#1"][0].includes("You have no history"))).toEqual([false, true]);
});

test("an agent has only the tools that it was given", async () => {
  const { use, has, prompts } = family({ "#1": [setFile("x", "1")] });
  await use("delegate", { name: "reader", directive: "Read.", tool: "read_file, list_files", message: "#1" });
  expect(prompts["#1"][0]).toContain("<list_files>");
  expect(prompts["#1"][0]).not.toMatch(/<set_file>|<terminal>/);
  expect(has("x")).toBe(false);
});

test("an agent works under the permissions of whoever messages it, not of its creator", async () => {
  const creator = family({ "#1": [setFile("x", "1")] });
  await creator.use("delegate", { name: "writer", directive: "Write.", tool: "files", message: "#1" });
  const planning = family(
    { "#2": [setFile("y", "1")] },
    { home: creator.home, cwd: creator.root, permissions: { mode: "plan" } },
  );
  await planning.use("delegate", { name: "writer", message: "#2" });
  expect([creator.has("x"), creator.has("y")]).toEqual([true, false]);
});

test("an agent's approvals reach the user", async () => {
  const asked: string[] = [];
  const { use, has } = family(
    { "#1": [setFile("x", "1")] },
    {
      permissions: {
        approve: ({ tool }) => {
          asked.push(tool.name);
          return false;
        },
      },
    },
  );
  await use("delegate", { name: "writer", directive: "Write.", message: "#1" });
  expect([asked, has("x")]).toEqual([["set_file"], false]);
});

test("an agent cannot message itself", async () => {
  const { use, prompts } = family({ "#1": [call("delegate", { name: "echo", message: "#2" })], "#2": [] });
  await use("delegate", { name: "echo", directive: "Repeat.", message: "#1" });
  expect(prompts["#1"][1]).toContain("echo is at work");
});

test("an agent is replaced only once it is forgotten", async () => {
  const { use } = family({});
  await use("delegate", { name: "a", directive: "One." });
  expect((await use("delegate", { name: "a", directive: "Two." })).text).toContain("already an agent");
  await use("delegate", { name: "a", forget: true });
  expect((await use("delegate", { name: "a", directive: "Two." })).status).toBe("ok");
});

test.each([
  [{ name: "../up", directive: "x" }, "letters, digits"],
  [{ name: "nobody", message: "x" }, "no agent named nobody"],
  [{ message: "x" }, "<name>"],
  [{ name: "a", directive: "x", tool: "teleport" }, "no tool or group named teleport"],
  [{ name: "a", message: "x", tool: "read_file" }, "when it is created"],
])("%j is refused", async (args, problem) => {
  expect(await family({}).use("delegate", args)).toMatchObject({
    status: "failed",
    text: expect.stringContaining(problem),
  });
});

test("format 1 opens, and a later format is left alone", async () => {
  const it = family({ "#1": [] });
  const path = definitionPath(it, "auditor");
  cpSync(FIXTURE, path);
  await it.use("delegate", { name: "auditor", message: "#1" });
  expect(it.prompts["#1"][0]).toMatch(/<read_file>.*security faults/s);
  writeFileSync(path, '{"version":2}');
  expect((await it.use("delegate", { name: "auditor", message: "#1" })).text).toContain("later Jeeves");
  expect(readFileSync(path, "utf8")).toBe('{"version":2}');
});
