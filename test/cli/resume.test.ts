import { join } from "node:path";
import { expect, test } from "vitest";
import { eventually } from "../support/cli.js";
import { BUGGY, eventsIn, read, served, shell } from "./support.js";

test("--continue carries the earlier request, its answer and the open files into a new one", async () => {
  const jeeves = await served([read("sum.js"), "It subtracts.", "Right."], { files: BUGGY });
  await jeeves.run(["-p", "Explain sum"]);
  expect((await jeeves.run(["-p", "--continue", "Is that wrong?"])).stdout).toBe("Right.\n");
  for (const text of ["Explain sum", "It subtracts.", "Is that wrong?", "a - b"]) {
    expect(jeeves.server.prompts[2]).toContain(text);
  }
});

test("--continue with no task goes on after a limit, and repeats the answer of a finished run", async () => {
  const jeeves = await served([read("sum.js"), "It subtracts."], { files: BUGGY });
  expect((await jeeves.run(["-p", "Explain sum", "--max-steps", "1"])).code).toBe(3);
  expect(await jeeves.run(["-p", "-c"])).toMatchObject({ code: 0, stdout: "It subtracts.\n" });
  expect(await jeeves.run(["-p", "-c"])).toMatchObject({ code: 0, stdout: "It subtracts.\n" });
  expect(jeeves.server.requests).toHaveLength(2);
});

test("jeeves sessions lists the runs, newest first, and --resume opens one", async () => {
  const jeeves = await served(["One.", "Two.", "Three."]);
  expect((await jeeves.run(["sessions"])).stdout).toContain("No saved runs");
  const [{ id }] = eventsIn((await jeeves.run(["--json", "apples"])).stdout);
  await jeeves.run(["-p", "pears\x1b[2J"]);
  expect((await jeeves.run(["sessions"])).stdout).toMatch(new RegExp(`pears␛.*\\n${id}.*apples`));
  expect(JSON.parse((await jeeves.run(["sessions", "--json"])).stdout)[1]).toMatchObject({ id, cwd: jeeves.cwd });
  await jeeves.run(["-p", "--resume", id, "more"]);
  expect(jeeves.server.prompts[2]).toContain("apples");
  expect(jeeves.server.prompts[2]).not.toContain("pears");
});

test("another folder's runs are not continued, and are listed only with --all", async () => {
  const jeeves = await served(["One."]);
  await jeeves.run(["-p", "apples"]);
  const elsewhere = await served([], { env: { XDG_STATE_HOME: join(jeeves.home, ".local/state") } });
  expect((await elsewhere.run(["-p", "-c"])).code).toBe(2);
  expect((await elsewhere.run(["sessions"])).stdout).not.toContain("apples");
  expect((await elsewhere.run(["sessions", "--all"])).stdout).toContain("apples");
});

test("a command cut off by kill -9 is reported to the model, and not run again", async () => {
  const jeeves = await served([shell("echo ran >> log; sleep 600"), "Checked."]);
  const { child, done } = jeeves.start(["-p", "task", "--mode", "yolo"]);
  await eventually(() => expect(jeeves.file("log")).toBe("ran\n"));
  child.kill("SIGKILL");
  await done;
  expect((await jeeves.run(["-p", "-c", "--mode", "yolo"])).stdout).toBe("Checked.\n");
  expect(jeeves.server.prompts[1]).toMatch(/sleep 600[\s\S]*(unknown|may or may not)/i);
  expect(jeeves.file("log")).toBe("ran\n");
});

test("a run that is killed again and again, after every kind of event, still ends with no command run twice", async () => {
  const STEPS = 12;
  // The model goes by its prompt alone: a command that ran but was forgotten would be given again.
  const jeeves = await served(({ prompt }) => {
    const next = 1 + Math.max(0, ...[...prompt.matchAll(/echo (\d+) >> log/g)].map(([, n]) => Number(n)));
    return next > STEPS ? "Finished." : `Next.\n${shell(`echo ${next} >> log`)}`;
  });
  const moments = ["step_start", "text", "call_start", "call_end", "usage", "step_end"];
  for (const [round, moment] of [...moments, ...moments].entries()) {
    const { child, output, done } = jeeves.start(["--json", "--mode", "yolo", round ? "--continue" : "Count up"]);
    child.stdin.end();
    // The second time round, the kill falls somewhere between two events.
    const kill = () => setTimeout(() => child.kill("SIGKILL"), round < moments.length ? 0 : round);
    child.stdout.on("data", () => output.stdout.includes(`"type":"${moment}"`) && kill());
    expect([null, 0]).toContain((await done).code);
  }
  expect(await jeeves.run(["-p", "-c", "--mode", "yolo"])).toMatchObject({ code: 0, stdout: "Finished.\n" });
  const numbers = jeeves.file("log").trim().split("\n").map(Number);
  expect(numbers).toEqual([...new Set(numbers)].sort((a, b) => a - b));
  expect(jeeves.server.prompts.at(-1)).toContain("Count up");
}, 240_000);

test("a state folder that cannot be written is a warning, and the run goes on", async () => {
  const jeeves = await served([shell("true"), "Done."], { env: { XDG_STATE_HOME: "/dev/null/state" } });
  const { code, stdout, stderr } = await jeeves.run(["-p", "task", "--mode", "yolo"]);
  expect({ code, stdout }).toEqual({ code: 0, stdout: "Done.\n" });
  expect(stderr).toMatch(/^! /m);
});

test("a resumed conversation is shown again: every request, call and answer", async () => {
  const jeeves = await served([`Looking.\n${read("sum.js")}`, "It subtracts.", "Right."], { files: BUGGY });
  await jeeves.script(["Explain sum", "Is that wrong?"]);
  const shown = /Explain sum\s+Looking\.\s+✓ read_file sum\.js.*\s+It subtracts\.\s+. Is that wrong\?\s+Right\./;
  expect((await jeeves.script([], ["--continue"])).stdout).toMatch(shown);
  await jeeves.terminal(["--continue"]).waitFor(shown);
});

test("--resume with no id offers this folder's runs, and Esc leaves", async () => {
  const jeeves = await served(["About apples.", "About pears."]);
  expect(await jeeves.terminal(["--resume"]).exit()).toEqual({ code: 2, cooked: true });
  for (const task of ["apples", "pears"]) await jeeves.run(["-p", task]);
  const [chooser, leaver] = [jeeves.terminal(["--resume"]), jeeves.terminal(["-r"])];
  for (const terminal of [chooser, leaver]) await terminal.waitFor(/pears.*\n.*apples/);
  chooser.send("app");
  await chooser.waitFor("About apples.");
  leaver.type("\x1b");
  expect(await leaver.exit()).toEqual({ code: 0, cooked: true });
});

test.each([["-p", "--resume"], ["--resume", "--json"], ["task", "--resume"], ["--resume"]])(
  "%s %s has nobody to choose a run, and says what to give",
  async (...args) => {
    const jeeves = await served(["One."]);
    await jeeves.run(["-p", "apples"]);
    expect(await jeeves.run(args)).toMatchObject({ code: 2, stderr: expect.stringContaining("needs a run's id") });
  },
);
