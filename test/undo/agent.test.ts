import { expect, test } from "vitest";
import { builtInTools } from "../../tools/index.js";
import { call, harness } from "../support/agent.js";
import { picture, project } from "./support.js";

test("an agent's edits, deletions and commands are undone together, and the model is told", async () => {
  const { undo, root } = project({ "a.txt": "one\n", "b.txt": "two\n", "src/c.txt": "three\n" });
  const { agent, step, prompt } = harness({ cwd: root, tools: builtInTools, middleware: [undo.middleware] });
  const before = picture(root);
  undo.beginRequest("Rearrange");
  await step(call("read_file", { name: ["a.txt", "b.txt"] }));
  const calls = await step(
    call("edit_file", { name: "a.txt", old_text: "one", new_text: "uno" }) +
      call("delete_file", { name: "b.txt" }) +
      call("set_file", { name: "new/d.txt", content: "four\n" }) +
      call("terminal", { command: "mv src lib && echo more >> a.txt" }),
  );
  expect(calls.map(({ status }) => status)).toEqual(["ok", "ok", "ok", "ok"]);
  expect((await undo.diff()).text).toContain("-one\n+uno\n+more\n");

  agent.tell((await undo.undo()).notice);
  expect(picture(root)).toEqual(before);
  expect(await prompt()).toContain('The user undid your changes for "Rearrange"');
});
