import { expect, test } from "vitest";
import { TodoTool } from "../../tools/memory/todo.js";
import { call, harness } from "../support/agent.js";

const FINDING = "The leak is in pool.js: a connection is never released after a timeout.";

async function answerAfterTidyingUp(last: string) {
  const replies = [`${FINDING}\n${call("todo", { add: "find it", done: 1 })}`, last];
  return (await harness({ tools: [new TodoTool()], replies }).agent.run()).answer;
}

test("an answer beside a last todo call is not lost to the sign-off that follows", async () => {
  expect(await answerAfterTidyingUp("Done.")).toBe(`${FINDING}\n\nDone.`);
});

test.each(['{"leaks":1}', "true"])("the JSON answer %s stays JSON", async (json) => {
  expect(await answerAfterTidyingUp(json)).toBe(json);
});
