import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtInTools } from "../../src/index.js";
import { call, harness } from "../support/agent.js";

const setUp = () => harness({ files: { "a.txt": "alpha\n", "b.txt": "beta\n" }, tools: builtInTools });
const read = (name: string) => call("read_file", { name });

test("consecutive looks all run in one step, with the prose between them", async () => {
  const { agent, replies, prompt } = setUp();
  const search = call("search_in_files", { pattern: "beta" });
  replies.push(
    `First.${read("a.txt")}And then.${search}${call("list_files")}${call("recall", { query: "x" })}It says 7.`,
  );
  const { calls, text } = await agent.respondOnce();
  expect(calls.map(({ tool }) => tool)).toEqual(["read_file", "search_in_files", "list_files", "recall"]);
  expect(text).toBe("First.\nAnd then.");
  expect(await prompt()).not.toMatch(/did not run|It says 7/);
});

test("the reply ends at the first call that is no look, and the model is told", async () => {
  const { step, prompt, root } = setUp();
  const calls = await step(
    read("a.txt") + read("b.txt") + call("set_file", { name: "c.txt", content: "c" }) + read("c.txt"),
  );
  expect(calls.map(({ args }) => args.name)).toEqual(["a.txt", "b.txt"]);
  expect(existsSync(join(root, "c.txt"))).toBe(false);
  expect(await prompt()).toContain("the calls after it did not run");
});

test("a look after a command does not run", async () => {
  expect(await setUp().step(call("terminal", { command: "true" }) + read("a.txt"))).toHaveLength(1);
});

test("a model that looks without end is cut off", async () => {
  expect(await setUp().step(read("a.txt").repeat(100))).toHaveLength(30);
});

test.each([
  [`The port is 8080.${call("todo", { done: 1 })}`, "The port is 8080.\n\nDone."],
  [`Ticking.${call("todo", { done: 1 })}`, "Done."],
  [
    `${"The port is 8080. ".repeat(4)}${call("notes", { add: "8080" })}`,
    `${"The port is 8080. ".repeat(4).trim()}\n\nDone.`,
  ],
  [`One more thing to do.${call("todo", { add: "More" })}`, "Done."],
  [`${"The port is 8080. ".repeat(4)}${read("a.txt")}`, "Done."],
])("after %j, the answer is %j", async (reply, answer) => {
  const { agent, replies } = setUp();
  replies.push(call("todo", { add: "Find the port" }), reply, "Done.");
  expect((await agent.run()).answer).toBe(answer);
});

test("a short answer beside the last todo call is kept, though the sign-off is longer", async () => {
  const { agent, replies } = setUp();
  replies.push(
    call("todo", { add: "Find it" }),
    `It is port 42.${call("todo", { done: 1 })}`,
    "Everything on the list is done.",
  );
  expect((await agent.run()).answer).toBe("It is port 42.\n\nEverything on the list is done.");
});
