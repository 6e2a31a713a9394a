import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtInTools } from "../../tools/index.js";
import { call, harness } from "../support/agent.js";
import { scratch } from "../support/scratch.js";
import { answering, gate, rows, TERMINAL } from "./support.js";

const PLANNING = "you are planning";

test.each(rows`
  ls src
  git log --oneline | head -5
  cd src && grep -n x a.ts 2>/dev/null
`)("plan mode runs %j", async (command) => {
  expect(await gate({ mode: "plan" }).run(command)).toBe("allowed");
});

test.each(rows`
  npm test
  ls; touch x
  ls > out
  cat $FILE
  sed -i s/a/b/ README.md
`)("plan mode refuses %j without asking, even when every command is allowed", async (command) => {
  const { run, asked } = answering(true, { mode: "plan", allowed: ["terminal", "write(**)"] });
  expect(await run(command)).toContain(PLANNING);
  expect(asked).toEqual([]);
});

test("an earlier always does not reach into plan mode", async () => {
  const { run, permissions } = answering({ answer: "always" });
  await run("npm test");
  permissions.mode = "plan";
  expect(await run("npm test")).toContain(PLANNING);
});

test("plan mode refuses edits and typing into a job, and still guards secrets and names bans", async () => {
  const { run, write, judge } = gate({ mode: "plan", disallowed: ["terminal(rm *)"] });
  expect(await write("a")).toContain(PLANNING);
  expect(await judge(TERMINAL, { kind: "action", description: "Type into job 1" })).toContain(PLANNING);
  expect(await run("cat .env")).toContain("may hold secrets");
  expect(await run("rm a")).toContain("disallowed by");
});

test("a planning agent gets a command's output, and changes nothing", async () => {
  const cwd = scratch({ "a.txt": "first line\n" });
  const { step } = harness({ cwd, tools: builtInTools, permissions: { mode: "plan" } });
  const [read] = await step(call("terminal", { command: "cat a.txt" }));
  const [change] = await step(call("terminal", { command: "touch b.txt" }));
  expect(read).toMatchObject({ status: "ok", text: expect.stringContaining("first line") });
  expect(change).toMatchObject({ status: "refused", text: expect.stringContaining(PLANNING) });
  expect((await step(call("set_file", { name: "b.txt", content: "" })))[0].text).toContain(PLANNING);
  expect(existsSync(join(cwd, "b.txt"))).toBe(false);
});
