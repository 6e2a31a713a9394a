import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { write } from "../support.js";
import { thread } from "./support.js";

const PLAN = "1. Write a.txt.\n2. Read it back.";
const args = ["--mode", "plan"];

test("an approved plan switches the editor's mode, and is carried out in the same turn", async () => {
  const jeeves = await thread([PLAN, write("a.txt", "text"), "Built."], { args, choose: () => "auto-edit" });
  expect(await jeeves.send("task")).toBe("end_turn");
  expect(jeeves.server.prompts[0]).toContain("Plan mode is on");
  expect(jeeves.asked).toMatchObject([{ toolCall: { kind: "switch_mode" }, options: { length: 3 } }]);
  expect(jeeves.all("current_mode_update")).toMatchObject([{ currentModeId: "auto-edit" }]);
  expect(readdirSync(jeeves.cwd)).toEqual(["a.txt"]);
});

test.each(["revise", "yolo"])("the answer %s leaves plan mode on", async (answer) => {
  const jeeves = await thread([PLAN], { args, choose: () => answer });
  expect(await jeeves.send("task")).toBe("end_turn");
  expect([jeeves.asked.length, jeeves.all("current_mode_update")]).toEqual([1, []]);
});

test("an answer without steps is no plan to approve", async () => {
  const jeeves = await thread(["It sums two numbers."], { args });
  await jeeves.send("What does it do?");
  expect(jeeves.asked).toEqual([]);
});
