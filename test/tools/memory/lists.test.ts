import { expect, test } from "vitest";
import { AskUserTool, NotesTool, RecallTool, TodoTool } from "../../../src/index.js";
import { call, harness } from "../../support/agent.js";

function memory(options = {}) {
  const [todo, notes] = [new TodoTool(), new NotesTool()];
  return { todo, notes, ...harness({ tools: [todo, notes, new RecallTool(), new AskUserTool()], ...options }) };
}

test("todo items are named by number, by a list of numbers or by words, and keep their numbers", async () => {
  const { step, todo } = memory();
  await step(call("todo", { add: ["read the parser", "fix it", "run tests", "write docs", "fix it"] }));
  const [result] = await step(call("todo", { done: ["1, 2", "Run tests"], remove: 1 }));
  expect(todo.statusPrompt).toBe("Todo:\n2. [x] fix it\n3. [x] run tests\n4. [ ] write docs");
  expect(result).toMatchObject({ text: "2 of 3 done", details: { todo: [{ id: 2, done: true }, {}, { id: 4 }] } });
});

test.each(["7", "the", ""])("the unclear item %j changes nothing", async (name) => {
  const { step, todo } = memory();
  await step(call("todo", { add: ["read the parser", "fix the parser"] }));
  const before = todo.statusPrompt;
  expect(await step(call("todo", { add: "more", done: [1, name] }))).toMatchObject([{ status: "failed" }]);
  expect(todo.statusPrompt).toBe(before);
});

test("a long todo list counts its older finished items", async () => {
  const { step, todo } = memory();
  const numbers = Array.from({ length: 9 }, (_, index) => index + 1);
  await step(call("todo", { add: numbers.map((n) => `task ${n}`), done: numbers.slice(0, 8) }));
  expect(todo.statusPrompt).toMatch(/^Todo: \(3 more done\)\n4\. \[x\] task 4\n[\s\S]*9\. \[ \] task 9$/);
});

test("notes are added, removed and cleared", async () => {
  const { step, notes } = memory();
  await step(call("notes", { add: ["port 80", "two\n# lines"] }) + call("notes", { remove: "port 80" }));
  expect(notes.statusPrompt).toBe("Notes:\n2. two\n   # lines");
  await step("<notes><clear/></notes>");
  expect(notes.statusPrompt).toBe("");
});

test("full notes refuse more, and drop none", async () => {
  const { step, prompt } = memory({ budget: 4000 });
  await step(call("notes", { add: `first ${"word ".repeat(400)}end` }));
  expect((await step(call("notes", { add: "more ".repeat(300) })))[0]?.text).toContain("Remove some");
  expect(await prompt()).toContain(`1. first ${"word ".repeat(400)}end`);
});

test("recall and ask_user say what to do when they have nothing to give", async () => {
  const { step } = memory();
  const textOf = async (reply: string) => (await step(reply))[0]?.text;
  expect(await textOf(call("recall"))).toBe("Give a <step> or a <query>.");
  expect(await textOf(call("recall", { step: 9 }))).toBe("There is no record of step 9. The last step was 1.");
  expect(await textOf(call("recall", { step: 1, page: 4 }))).toBe("Step 1 has 1 pages.");
  expect(await textOf(call("ask_user", { question: "Which?" }))).toContain("Choose the safest reasonable way");
});
