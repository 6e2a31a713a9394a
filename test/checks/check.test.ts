import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { capped, TERMS } from "../../src/batches/terms.js";
import { excerpt } from "../../src/checks/excerpt.js";
import { Settings } from "../../src/settings/settings.js";
import { builtInTools } from "../../tools/index.js";
import { batch } from "../batches/support.js";
import { thread } from "../cli/acp/support.js";
import { eventsIn, served, shell, write } from "../cli/support.js";
import { call, harness } from "../support/agent.js";
import { eventually } from "../support/cli.js";
import { canConfine } from "../support/sandbox.js";
import { scratch } from "../support/scratch.js";

const CHECK = 'grep -q good a.txt || { echo "a.txt holds $(cat a.txt)" >&2; exit 1; }';
const TWO_ROUNDS = [write("a.txt", "bad"), "Done.", write("a.txt", "good"), "Really done."];
const checksIn = (events) => events.filter(({ type, tool }) => type === "call_end" && tool === "check");
const statuses = (events) => checksIn(events).map(({ status }) => status);
const checked = (replies, options = {}) => harness({ tools: builtInTools, check: CHECK, replies, ...options });

describe("when it runs", () => {
  test.each([
    ["an edit", write("a.txt", "good!"), 1],
    ["a command that writes", shell("sed -i.bak s/good/good!/ a.txt"), 1],
    ["a command that deletes", shell("rm b.txt"), 1],
    ["an edit of an ignored file", write("ignored.txt", "x"), 1],
    ["a read", call("read_file", { name: "a.txt" }), 0],
    ["a command that changes nothing", shell("node -p 1"), 0],
    ["an edit that fails", call("edit_file", { name: "a.txt", old_text: "absent", new_text: "x" }), 0],
  ])("after %s", async (_, reply, count) => {
    const files = { "a.txt": "good", "b.txt": "", ".gitignore": "ignored.txt" };
    const { agent, events } = checked([reply, "Done."], { files });
    expect(await agent.run()).toMatchObject({ status: "answered" });
    expect(checksIn(events)).toHaveLength(count);
  });

  test("for a sub-agent's changes, once, when its parent answers", async () => {
    const delegate = call("delegate", { name: "writer", directive: "You write.", message: "Write it." });
    const { agent, events } = checked([delegate, write("a.txt", "good"), "Written.", "Done."]);
    expect(await agent.run()).toMatchObject({ answer: "Done." });
    expect(statuses(events)).toEqual(["ok"]);
    expect(checksIn(events.map(({ event }) => event ?? {}))).toEqual([]);
  });

  test("not again for a question that follows a pass", async () => {
    const { agent, events } = checked([write("a.txt", "good"), "Done.", "Because."]);
    await agent.run();
    agent.primeDirective = "Why?";
    await agent.run();
    expect(statuses(events)).toEqual(["ok"]);
  });
});

test.skipIf(!canConfine)("in the sandbox, the check can write only in the project", async () => {
  const outside = join(scratch(), "escaped");
  const options = { check: `touch ${outside}; touch inside`, toolSettings: { terminal: { sandbox: true } } };
  const { agent, root } = checked([write("a.txt", "x"), "Done."], options);
  expect(await agent.run()).toMatchObject({ status: "answered" });
  expect([existsSync(outside), existsSync(join(root, "inside"))]).toEqual([false, true]);
});

describe("a check that does not pass", () => {
  test("runs again at each answer, changes or not, until the run stops", async () => {
    const { agent, events } = checked([write("a.txt", "bad"), ...Array(4).fill("Done.")]);
    expect(await agent.run()).toMatchObject({
      status: "limit",
      answer: "",
      reason: expect.stringMatching(/not passed in 4/),
    });
    expect(checksIn(events)).toHaveLength(4);
  });

  test("because it hangs is stopped with what it started, and reported as that", async () => {
    const pids = join(scratch(), "pids");
    const check = { command: `sleep 60 & echo $! >${pids}; echo started; wait`, timeoutMs: 1500 };
    const { agent, prompt } = checked([write("a.txt", "x"), "Done.", "Done."], { check });
    expect((await agent.run()).reason).toContain("did not finish in 1.5 seconds");
    expect(await prompt()).toMatch(/did not finish in 1.5 seconds.*\nstarted\n/s);
    const status = `/proc/${readFileSync(pids, "utf8").trim()}/status`;
    await eventually(() => expect(existsSync(status) ? readFileSync(status, "utf8") : "zombie").toContain("zombie"));
  });

  test("because it cannot start ends the run at once", async () => {
    const { agent } = checked([write("a.txt", "x"), "Done."], { check: "no-such-program --all" });
    expect((await agent.run()).reason).toMatch(/could not start: .*no-such-program.*not found/);
  });

  test("is cut to its failures and its summary", () => {
    const passes = (from) => Array.from({ length: 3000 }, (_, n) => `ok ${from + n} handles an error`);
    const output = [
      ...passes(0),
      "\x1b[31mnot ok 3000 adds tax\x1b[0m",
      "  wanted 12, got 10",
      ...passes(3001),
      "1 of 6001 failed",
    ];
    const cut = excerpt(output.join("\n"), 2000);
    expect(cut).toMatch(/lines left out\]\n.*\nnot ok 3000 adds tax\n {2}wanted 12, got 10\n.*1 of 6001 failed$/s);
    expect(cut.length).toBeLessThanOrEqual(2000);
  });
});

describe("from the command line", () => {
  const flags = ["--mode", "auto-edit", "--check", CHECK];

  test("a failure goes back to the model, and each round is in the events", async () => {
    const jeeves = await served(TWO_ROUNDS);
    const { code, stdout } = await jeeves.run(["--json", "task", ...flags]);
    expect(code).toBe(0);
    expect(checksIn(eventsIn(stdout)).map(({ details }) => details.exitCode)).toEqual([1, 0]);
    expect(jeeves.server.requests[2].prompt).toContain("a.txt holds bad");
  });

  test("exit code 3 and no answer; a resumed run still owes the check, and says so if none is set", async () => {
    const jeeves = await served([write("a.txt", "bad"), ...Array(9).fill("Done.")]);
    expect(await jeeves.run(["-p", "task", ...flags])).toMatchObject({ code: 3, stdout: "" });
    expect(await jeeves.run(["-p", "-c", ...flags])).toMatchObject({ code: 3, stdout: "" });
    expect((await jeeves.run(["-p", "-c"])).stderr).toContain("check had not passed");
  });

  test("a run that began without a check and is resumed with one is checked", async () => {
    const jeeves = await served(TWO_ROUNDS);
    await jeeves.run(["-p", "task", "--mode", "auto-edit", "--max-steps", "1"]);
    expect(await jeeves.run(["-p", "-c", ...flags])).toMatchObject({ code: 0, stdout: "Really done.\n" });
  });

  test("an answered run that is resumed with a check is checked, and the model is asked only if that fails", async () => {
    const jeeves = await served(TWO_ROUNDS);
    await jeeves.run(["-p", "task", "--mode", "auto-edit"]);
    expect(await jeeves.run(["-p", "-c", "--check", "test -f a.txt"])).toMatchObject({ code: 0, stdout: "Done.\n" });
    expect(jeeves.server.requests).toHaveLength(2);
    expect(await jeeves.run(["-p", "-c", ...flags])).toMatchObject({ code: 0, stdout: "Really done.\n" });
    expect(jeeves.server.requests[2].prompt).toContain("a.txt holds bad");
    expect(await jeeves.run(["-p", "-c", "--check", "no-such-program"])).toMatchObject({ code: 3, stdout: "" });
  });

  test("a later request is checked for what was changed without a check, and only once", async () => {
    const jeeves = await served([write("a.txt", "good"), "Done.", "Yes.", "Still."]);
    await jeeves.run(["-p", "task", "--mode", "auto-edit"]);
    const ask = async () => statuses(eventsIn((await jeeves.run(["--json", "-c", "Sure?", ...flags])).stdout));
    expect([await ask(), await ask()]).toEqual([["ok"], []]);
  });

  test("a project's check waits for trust", async () => {
    const files = { ".jeeves/config.json": JSON.stringify({ check: "touch ran" }) };
    const jeeves = await served([write("a.txt", "1"), "Done.", write("a.txt", "2"), "Done."], { files });
    await jeeves.run(["-p", "task", "--mode", "yolo"]);
    expect(existsSync(join(jeeves.cwd, "ran"))).toBe(false);
    await jeeves.run(["trust"]);
    await jeeves.run(["-p", "task", "--mode", "yolo"]);
    expect(existsSync(join(jeeves.cwd, "ran"))).toBe(true);
  });

  test("in a conversation, undo also covers what the check changed", async () => {
    const jeeves = await served([write("a.txt", "good"), "Done."], { files: { "a.txt": "old" } });
    const { stdout } = await jeeves.script(
      ["task", "/undo"],
      ["--mode", "auto-edit", "--check", "echo tidied >>a.txt"],
    );
    expect(stdout).toContain("The check passed");
    expect(jeeves.file("a.txt")).toBe("old");
  });

  test("an editor sees each round as a call", async () => {
    const editor = await thread(TWO_ROUNDS, { config: { mode: "auto-edit", check: CHECK } });
    expect(await editor.send("task")).toBe("end_turn");
    const rounds = editor.calls().filter(({ kind }) => kind === "execute");
    expect(rounds.map(({ status }) => status)).toEqual(["failed", "completed"]);
  });

  test("in a batch, each task is checked in its own checkout", async () => {
    const reply = ({ task, step }) => (step === 1 ? write("a.txt", task.includes("good") ? "good" : "bad") : "Done.");
    const { jeeves, file, result } = await batch(["good", "poor"], reply);
    await jeeves.run(["batch", file, "--check", CHECK]);
    expect([result("good").status, result("poor").status]).toEqual(["answered", "limit"]);
  });

  test("a worker runs a job's check only if it is its own, or the worker may run anything", () => {
    const [own, asked] = [new Settings().values, TERMS.parse({ check: "make" })];
    expect(capped({ ...own, check: "make" }, asked).check).toBe("make");
    expect(capped({ ...own, mode: "yolo" }, asked).check).toBe("make");
    expect(() => capped(own, asked)).toThrow("may not run this batch's check");
  });
});
