import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { Question } from "../../../src/toolkit/tool.js";
import { keystrokes, requestOf } from "../../../tools/terminal/request.js";
import { eventually, isAlive, terminal } from "./support.js";

const GATE = "until [ -e go ]; do sleep 0.05; done";

test("a command that outlasts its wait becomes a job, and later commands keep the state", async () => {
  const { run, call, start, status, root } = terminal();
  await run("cd sub; export A=1");
  const { id } = await start(`echo ready; ${GATE}; echo done; cd /; exit 2`);
  const waited = await call({ read_terminal: id, timeout: 0 });
  expect(waited).toMatchObject({ text: expect.stringMatching(/^still running as job 1\n/), waiting: true });
  expect(status()).toMatch(/^Directory: sub\nJob 1 is running: echo ready/);
  await run("touch go");
  await eventually(status).toContain("Job 1 has ended");
  expect(await call({ read_terminal: id })).toMatchObject({ text: "exit 2\ndone", failed: true });
  expect(status()).toBe("Directory: sub");
  expect(await run('echo "$PWD $A"')).toBe(`exit 0\n${root}/sub 1`);
});

test("a background child does not hold the call, and lives on as a job", async () => {
  const { run, call } = terminal();
  expect(await run("sleep 600 & pid=$!")).toMatch(/^exit 0; its background processes go on as job 1/);
  const pid = Number((await run("echo $pid")).split("\n")[1]);
  expect(isAlive(pid)).toBe(true);
  expect((await call({ kill_terminal: "" })).text).toBe("killed job 1");
  expect(isAlive(pid)).toBe(false);
});

test.each([
  ["the shell", "read -p 'Name? ' name; echo hi $name"],
  ["the shell with a time limit", "read -t 600 -p 'Name? ' name; echo hi $name"],
  [
    "readline",
    `node -e 'const r = require("readline").createInterface(process.stdin, process.stdout);
      r.question("Name? ", (name) => { console.log("hi", name); r.close(); })'`,
  ],
])("a question from %s returns the screen, and can be answered", async (_, command) => {
  const { call, tool, context } = terminal();
  expect((await call({ command, timeout: 600 })).text).toMatch(/^waiting for input as job 1\nName\?/);
  expect(tool.access({ id: 1, input: "Ada" }, context)).toMatchObject([{ kind: "action", detail: "Ada" }]);
  expect(tool.access({ read_terminal: 1 }, context)).toEqual([]);
  expect(tool.access({ kill_terminal: 1 }, context)).toEqual([]);
  expect((await call({ id: 1, input: "Ada", timeout: 50 })).text).toBe("exit 0\nName? Ada\nhi Ada");
});

test.skipIf(process.platform !== "linux")(
  "a silent reader is noticed, and a sleeper is not mistaken for one",
  async () => {
    const { run, call } = terminal();
    expect(await run("printf 'Building: '; sleep 2 | cat; echo ok")).toBe("exit 0\nBuilding: ok");
    expect(await run("cat")).toMatch(/^waiting for input/);
    expect((await call({ input: "^D", timeout: 50 })).text).toBe("exit 0");
  },
);

test("a killed job's result is its own output", async () => {
  const { start, call, status } = terminal();
  await start("echo ready; exec sleep 600");
  expect(await call({ kill_terminal: 1 })).toEqual({ text: "killed job 1", failed: false });
  expect(status()).toBe("");
});

test("^C interrupts a job", async () => {
  const { start, call } = terminal();
  await start("echo ready; sleep 600");
  expect((await call({ input: "^C", timeout: 50 })).text).toMatch(/^exit 130/);
});

test("more input than the terminal holds arrives whole", async () => {
  const { start, call, root } = terminal();
  const input = "a line of input\n".repeat(5000);
  await start("stty -echo; echo ready; head -n 5000 > got");
  await call({ input, timeout: 50 });
  await eventually(() => readFileSync(join(root, "got"), "utf8").length).toBe(input.length);
});

test("a password goes to the user and never to the model", async () => {
  const questions: Question[] = [];
  const ask = async (question: Question) => (questions.push(question) === 1 ? "wrong-one" : "hunter2");
  const { run, progress } = terminal({ ask });
  const text = await run('until [ "$p" = hunter2 ]; do read -s -p "Key: " p; echo; done; echo "got $p"');
  expect(text).toBe("exit 0\nKey: \nKey: \ngot [hidden]");
  expect(questions).toMatchObject([{ secret: true, text: expect.stringContaining("asks: Key:") }, { secret: true }]);
  expect(progress.join("")).not.toContain("hunter2");
});

test("with no user to ask, a password prompt comes back as a job", async () => {
  expect(await terminal().run("read -s -p 'Password: ' p")).toMatch(/^waiting for a password as job 1/);
});

test.each([
  [{ read_terminal: "job 2" }, { kind: "read", id: 2 }],
  [
    { read_terminal: true, id: "#2" },
    { kind: "read", id: 2 },
  ],
  [
    { id: 2, timeout: "2m" },
    { kind: "read", id: 2, seconds: 120 },
  ],
  [
    { kill_terminal: "", id: 2 },
    { kind: "kill", id: 2 },
  ],
  [
    { read_terminal: 2, input: "y" },
    { kind: "type", id: 2, input: "y" },
  ],
  [
    { command: "ls", timeout: 120_000, kill_terminal: false },
    { kind: "run", seconds: 120 },
  ],
])("%j is understood", (args, request) => {
  expect(requestOf(args)).toMatchObject(request);
});

test.each([{}, { command: "y", id: 1 }, { kill_terminal: "all" }, { command: "ls", timeout: "soon" }])(
  "%j is refused with a correction",
  (args) => {
    expect(() => requestOf(args)).toThrow(/Give|Do one thing/);
  },
);

test.each([
  ["yes", "yes\r"],
  ["yes\n", "yes\r"],
  ["", "\r"],
  ["Ctrl+C", "\x03"],
  ["[down] [enter]", "\x1b[B\r"],
  ["[1, 2]", "[1, 2]\r"],
])("the input %j is typed as %j", (input, keys) => {
  expect(keystrokes(input)).toBe(keys);
});
