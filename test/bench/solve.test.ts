import { expect, onTestFinished, test, vi } from "vitest";
import { attempt } from "../../bench/solve/attempt.js";
import { readTasks, type Task } from "../../bench/solve/task.js";
import { call } from "../support/agent.js";
import { modelServer } from "../support/model-server.js";
import { scratch } from "../support/scratch.js";

const FIXED = `const SECONDS = { d: 86400, h: 3600, m: 60, s: 1 };
export function parseDuration(text) {
  if (!/^(\\d+[dhms])+$/.test(text)) throw new RangeError(text);
  return [...text.matchAll(/(\\d+)([dhms])/g)].reduce((sum, [, count, unit]) => sum + count * SECONDS[unit], 0);
}`;

test("a task counts as solved by its hidden test, not by what the model says", async () => {
  const fix = call("set_file", { name: "duration.mjs", content: FIXED });
  const server = await modelServer(["Done.", call("read_file", { name: "duration.mjs" }), fix, "Done."]);
  vi.stubGlobal("process", { ...process, env: { PATH: process.env.PATH, HOME: scratch(), API_KEY: "dummy" } });
  onTestFinished(async () => {
    vi.unstubAllGlobals();
    await server.close();
  });
  const task = readTasks("bench/solve/tasks").find(({ name }) => name === "duration") as Task;
  const flags = ["--base-url", server.url, "--model", "any"];
  expect(await attempt(task, flags)).toMatchObject({ status: "answered", solved: false, steps: 1 });
  expect(await attempt(task, flags)).toMatchObject({ status: "answered", solved: true, steps: 3 });
});

test("a bad task is named before any runs", () => {
  expect(() => readTasks(scratch({ "a/task.json": '{"task": "x"}', "a/project/f": "" }))).toThrow(/Task a:.*test/s);
});
