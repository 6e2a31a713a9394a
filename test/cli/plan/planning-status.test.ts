import { expect, test } from "vitest";
import { served } from "../support.js";

test("the model is told that it is planning, and hears nothing of plans in another mode", async () => {
  const jeeves = await served(["1. Do it.", "Done."]);
  expect(await jeeves.run(["-p", "--mode", "plan", "task"])).toMatchObject({ code: 0, stdout: "1. Do it.\n" });
  await jeeves.run(["-p", "task"]);
  expect(jeeves.server.prompts[0]).toContain("Plan mode is on");
  expect(jeeves.server.prompts[1]).not.toMatch(/plan mode|planning/i);
});

test("the planning status is not listed as a tool", async () => {
  expect((await (await served([])).script(["/tools"])).stdout).not.toContain("planning");
});
