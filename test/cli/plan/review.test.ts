import { expect, test } from "vitest";
import { BUGGY, FIX, served } from "../support.js";

const PLAN = "1. Change the sign in sum.js.";
const PLANNING = ["--mode", "plan"];

test("going ahead leaves plan mode, keeps the plan in the prompt, and still asks before an edit", async () => {
  const jeeves = await served([PLAN, FIX, "Built."], { files: BUGGY });
  const terminal = await jeeves.screen([...PLANNING, "task"]);
  await terminal.waitFor(/› 1\. Go ahead\n +2\. Go ahead with auto-edit\n +3\. Revise/);
  terminal.send("");
  await terminal.waitFor(/Allow edit_file[\s\S]* · default · /);
  expect(jeeves.server.prompts[1]).toContain(PLAN);
  expect(jeeves.server.prompts[1]).not.toContain("Plan mode is on");
});

test("going ahead with auto-edit edits without asking, and saves no mode", async () => {
  const jeeves = await served([PLAN, FIX, "Built."], { files: BUGGY });
  expect((await jeeves.script(["task", "2"], PLANNING)).stdout).toContain("Built.");
  expect(jeeves.file("sum.js")).toContain("a + b");
  expect(jeeves.saved().mode).toBeUndefined();
});

test.each([[["add a test"]], [["3", "add a test"]]])("%j revises the plan, in plan mode", async (lines) => {
  const jeeves = await served([PLAN, "1. Also a test."]);
  const { stdout } = await jeeves.script(["task", ...lines], PLANNING);
  expect(jeeves.server.prompts[1]).toMatch(/add a test[\s\S]*Plan mode is on/);
  expect(stdout).toMatch(/Also a test\.\nGo ahead with this plan/);
});

test("a script's next command is not taken for a choice", async () => {
  const jeeves = await served([PLAN]);
  expect((await jeeves.script(["task", "/cost"], PLANNING)).stdout).toContain("cache reads");
  expect(jeeves.server.requests).toHaveLength(1);
});

test("Esc leaves the plan as it is", async () => {
  const jeeves = await served([PLAN]);
  const terminal = await jeeves.screen([...PLANNING, "task"]);
  await terminal.waitFor("3. Revise");
  terminal.type("\x1b");
  await terminal.waitFor(/no answer[\s\S]* · plan · /);
  expect(jeeves.server.requests).toHaveLength(1);
});

test.each(["/rewind 1 both", "/fork 1"])("%s to before the approval is back in plan mode", async (command) => {
  const jeeves = await served([PLAN, FIX, "Built.", "1. Also a test."], { files: BUGGY });
  const { stdout } = await jeeves.script(["task", "2", command, "add a test"], PLANNING);
  expect(jeeves.server.prompts[3]).toMatch(/Change the sign[\s\S]*add a test[\s\S]*Plan mode is on/);
  expect(stdout).toMatch(/Plan mode is on again[\s\S]*Also a test\.\nGo ahead with this plan/);
});
