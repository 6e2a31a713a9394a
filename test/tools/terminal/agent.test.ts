import { existsSync, mkdirSync, readFileSync, rmdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fileTools } from "../../../tools/files/index.js";
import { terminalTools } from "../../../tools/terminal/index.js";
import { call, harness } from "../../support/agent.js";
import { canConfine } from "../../support/sandbox.js";
import { scratch } from "../../support/scratch.js";
import { eventually, isAlive } from "./support.js";

function agentWithTerminal(options: Parameters<typeof harness>[0] = {}) {
  const base = harness({ tools: [...fileTools, ...terminalTools], ...options });
  const use = async (args, signal?: AbortSignal) => (await base.step(call("terminal", args), signal))[0];
  const run = (command: string, signal?: AbortSignal) => use({ command, timeout: 50 }, signal);
  const streamed = () => base.events.flatMap((event) => (event.type === "call_progress" ? event.text : [])).join("");
  return { ...base, use, run, streamed };
}

test("a command sees the reply's earlier changes, and an open file shows the command's", async () => {
  const { step, prompt } = agentWithTerminal({ files: { a: "one\n" } });
  await step(call("read_file", { name: "a" }));
  const [, result] = await step(
    call("set_file", { name: "a", content: "two\n" }) + call("terminal", { command: "cat a; echo $((6*7)) >a" }),
  );
  expect(result).toMatchObject({ status: "ok", text: "exit 0\ntwo", details: { exitCode: 0 } });
  expect(await prompt()).toContain("\n42\n");
});

test("a job is listed in the prompt until it is killed", async () => {
  const { use, prompt } = agentWithTerminal();
  await use({ command: "sleep 600", timeout: 0 });
  expect(await prompt()).toContain("Job 1 is running: sleep 600");
  expect((await use({ kill_terminal: 1 })).text).toBe("killed job 1");
  expect(await prompt()).not.toContain("is running");
});

test("waiting on a job again and again is not being stuck", async () => {
  const wait = call("terminal", { read_terminal: 1, timeout: 0 });
  const replies = [call("terminal", { command: "sleep 600", timeout: 0 }), ...Array(12).fill(wait), "Done."];
  expect(await agentWithTerminal({ replies }).agent.run()).toMatchObject({ status: "answered" });
});

test("a question is answered in a later step, with the user's approval", async () => {
  const asked = [];
  const approve = async ({ accesses }) => asked.push(accesses[0].kind) > 0;
  const { use, run } = agentWithTerminal({ permissions: { approve } });
  expect((await run('read -p "Name? " name; echo "hi $name"')).text).toMatch(/^waiting for input as job 1\nName\?/);
  expect((await use({ id: 1, input: "007", timeout: 50 })).text).toMatch(/^exit 0\n.*hi 007$/s);
  expect(asked).toEqual(["command", "action"]);
});

test("a password reaches no prompt, event or snapshot", async () => {
  const { agent, run, prompt, events } = agentWithTerminal({ ask: async () => "hunter22" });
  expect((await run('read -s -p "Password: " word; echo "got $word"')).text).toContain("got [hidden]");
  expect(JSON.stringify([await prompt(), events, agent.snapshot()])).not.toContain("hunter22");
});

test("an interrupt ends the command, stubborn children included, and keeps its output", async () => {
  const { run, streamed, prompt } = agentWithTerminal();
  const stop = new AbortController();
  const result = run("trap '' TERM INT HUP; sleep 600 & echo \"pid $! ready\"; wait", stop.signal);
  await eventually(streamed).toContain("ready");
  stop.abort();
  await expect(result).rejects.toThrow(/abort/);
  expect(await prompt()).toMatch(/interrupted and killed\n```\npid \d+ ready/);
  await eventually(() => isAlive(Number(/pid (\d+)/.exec(streamed())[1]))).toBe(false);
});

test("long output is cut once, to fit the budget, with the way to the rest", async () => {
  const { run, prompt } = agentWithTerminal({ budget: 6000 });
  await run("seq -f 'this is line %g of the output' 50000");
  expect(await prompt()).toMatch(/line 1 of.*<read_terminal>1<\/read_terminal><offset>.*line 50000 of/s);
});

test("commands do not get the model's key", async () => {
  const { run } = agentWithTerminal({
    environment: { PATH: process.env.PATH, ANTHROPIC_API_KEY: "dummy", KEPT: "yes" },
  });
  expect((await run('echo "[$ANTHROPIC_API_KEY] $KEPT"')).text).toMatch(/^exit 0\n\[\] yes\n.*withheld/);
});

describe.skipIf(!canConfine)("in the sandbox", () => {
  const toolSettings = { terminal: { sandbox: true } };

  test("a write outside fails, also through a link or from a fork", async () => {
    const outside = scratch();
    const { agent, run, root } = agentWithTerminal({ toolSettings });
    await run(`echo a >inside; echo a >${outside}/direct; ln -s ${outside} link; echo a >link/linked`);
    const fork = agent.fork();
    await fork.invoke("terminal", { command: `echo a >${outside}/forked; echo a >by-fork`, timeout: 50 });
    await fork.close();
    expect(["inside", "by-fork"].map((name) => readFileSync(join(root, name), "utf8"))).toEqual(["a\n", "a\n"]);
    expect(["direct", "linked", "forked"].filter((name) => existsSync(join(outside, name)))).toEqual([]);
  });

  test("a job can be typed into, interrupted and killed", async () => {
    const { use, run } = agentWithTerminal({ toolSettings });
    expect((await run('read -p "Name? " name; echo "hi $name"')).text).toContain("waiting for input as job 1");
    expect((await use({ id: 1, input: "Ann", timeout: 50 })).text).toContain("hi Ann");
    await run("read -p 'Go? '");
    expect((await use({ id: 2, input: "^C", timeout: 50 })).text).toMatch(/^exit 130/);
    await run("read -p 'Go? '");
    expect((await use({ kill_terminal: 3 })).text).toContain("killed job 3");
  });

  test("^C reaches the program, which may carry on", async () => {
    const { use, run } = agentWithTerminal({ toolSettings });
    await run(`trap 'heard=yes' INT; head -1; read -p "Heard: $heard. Name? " name; echo "hi $name"; exit 7`);
    await use({ id: 1, input: "^C", timeout: 0 });
    await eventually(async () => (await use({ read_terminal: 1, offset: 0 })).text).toContain("Heard: yes");
    expect((await use({ id: 1, input: "Ann", timeout: 50 })).text).toMatch(/^exit 7.*hi Ann/s);
  });

  test("a protected folder may come or go between commands", async () => {
    const { run, root } = agentWithTerminal({ toolSettings });
    await run("true");
    mkdirSync(join(root, ".git/hooks"), { recursive: true });
    expect((await run("echo a >.git/hooks/pre-commit")).status).toBe("failed");
    rmdirSync(join(root, ".git/hooks"));
    expect((await run("echo fine")).text).toBe("exit 0\nfine");
  });

  test("git's hooks are read-only", async () => {
    const { run, root } = agentWithTerminal({ toolSettings, files: { ".git/hooks/sample": "" } });
    await run("echo a >.git/hooks/pre-commit");
    expect(existsSync(join(root, ".git/hooks/pre-commit"))).toBe(false);
  });
});
