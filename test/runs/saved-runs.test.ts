import { appendFileSync, cpSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { defineTool, RecallTool, TodoTool } from "../../src/index.js";
import type { SavedRun } from "../../src/runs/saved-run.js";
import { SavedRuns } from "../../src/runs/saved-runs.js";
import { call, harness } from "../support/agent.js";
import { scratch } from "../support/scratch.js";

const pay = (execute = () => "paid") => defineTool({ name: "pay", description: "", stopping: false, execute });

function on(
  run: SavedRun,
  tools: Parameters<typeof harness>[0] = { tools: [new TodoTool(), new RecallTool(), pay()] },
) {
  const opened = harness({ journal: run, cwd: run.cwd, primeDirective: run.snapshot ? "" : "Pay the bill.", ...tools });
  if (run.snapshot) opened.agent.restore(run.snapshot);
  return opened;
}

async function savedRun() {
  const folder = scratch();
  const runs = new SavedRuns(folder);
  const run = runs.create(scratch());
  const first = on(run);
  await first.step(call("todo", { add: "check" }) + call("pay"));
  run.close();
  return { runs, run, first, file: (name: string) => join(folder, run.id, name) };
}

test("a run opens with the same prompt, and recalls its steps", async () => {
  const { runs, run, first, file } = await savedRun();
  const second = on(runs.open(run.id.slice(-6)));
  expect(await second.prompt()).toBe(await first.prompt());
  expect((await second.step(call("recall", { step: 1 })))[0]?.text).toContain("→ paid");
  for (const name of ["state.jsonl", "records.jsonl"]) expect(statSync(file(name)).mode & 0o077).toBe(0);
});

test("a tool's state is saved even when the tool changes it in place", async () => {
  const runs = new SavedRuns(scratch());
  const run = runs.create(scratch());
  const payments: number[] = [];
  const tool = Object.assign(
    pay(() => `${payments.push(5)} paid`),
    { snapshot: () => payments },
  );
  const { step } = on(run, { tools: [tool] });
  for (const _ of [1, 2, 3]) await step(call("pay"));
  run.close();
  expect(runs.open(run.id).snapshot?.tools.states.pay).toEqual([5, 5, 5]);
});

test("lists runs newest first, by project, and names a damaged one without touching it", async () => {
  const { runs, run, file } = await savedRun();
  utimesSync(file("state.jsonl"), 1, 1);
  const later = runs.create(scratch());
  await on(later).step("Done.");
  expect([...runs.list()]).toMatchObject([
    { id: later.id, answered: true },
    { id: run.id, title: "Pay the bill.", steps: 1, answered: false },
  ]);
  expect([...runs.list(run.cwd)]).toHaveLength(1);

  writeFileSync(file("state.jsonl"), "{");
  const warnings: string[] = [];
  expect([...runs.list(undefined, (text) => warnings.push(text))]).toHaveLength(1);
  expect(warnings).toEqual([expect.stringContaining("state.jsonl cannot be opened")]);
  expect(() => runs.open(run.id)).toThrow("left as it is");
  expect(readFileSync(file("state.jsonl"), "utf8")).toBe("{");
  expect(() => runs.open("../nope")).toThrow("No saved run matches");
});

test("a change that was under way at a crash is reported as unknown, and those before it as done", async () => {
  const [folder, crashed] = [scratch(), scratch()];
  const run = new SavedRuns(folder).create(scratch());
  let payments = 0;
  const crashInSecond = () => {
    if (++payments === 2) cpSync(folder, crashed, { recursive: true });
    return `paid ${payments}`;
  };
  await on(run, { tools: [pay(crashInSecond)] }).step(call("pay") + call("pay"));

  const reopened = new SavedRuns(crashed).open(run.id);
  expect(reopened.warnings).toEqual([expect.stringContaining("may or may not have taken effect")]);
  const prompt = await on(reopened).prompt();
  expect(prompt).toMatch(/> pay\n→ paid 1\n> pay\n→ UNKNOWN Outcome unknown.*\n! Jeeves was stopped/);
  expect(await on(new SavedRuns(crashed).open(run.id)).prompt()).toBe(prompt);
});

test("a change under way at a crash is reported, even if the user spoke while it ran", async () => {
  const [folder, crashed] = [scratch(), scratch()];
  const run = new SavedRuns(folder).create(scratch());
  const steerAndCrash = () => {
    first.agent.steer("Keep the receipt.");
    cpSync(folder, crashed, { recursive: true });
    return "paid";
  };
  const first = on(run, { tools: [pay(steerAndCrash)] });
  await first.step(call("pay"));
  expect(await on(new SavedRuns(crashed).open(run.id)).prompt()).toMatch(/Keep the receipt[\s\S]*> pay\n→ UNKNOWN/);
});

test("a first request that got no reply is still there when another follows it", async () => {
  const runs = new SavedRuns(scratch());
  const run = runs.create(scratch());
  await expect(on(run).step(new Error("No connection."))).rejects.toThrow("No connection.");
  run.close();
  const { agent, prompt } = on(runs.open(run.id));
  agent.primeDirective = "Try again.";
  expect(await prompt()).toContain("<request>Pay the bill.</request>");
});

test("a torn record is skipped with a warning, and the records around it are whole", async () => {
  const { runs, run, file } = await savedRun();
  appendFileSync(file("records.jsonl"), '{"type":"intent","st');
  const reopened = runs.open(run.id);
  expect(reopened.warnings).toEqual([expect.stringContaining("half-written")]);
  const { step } = on(reopened);
  await step(call("pay"));
  expect((await step(call("recall", { query: "paid" })))[0]?.text).toMatch(/^2 matching/);
});

test("a run that cannot be saved goes on, with one warning", async () => {
  const { runs, run, file } = await savedRun();
  const { step, events } = on(runs.open(run.id));
  rmSync(file("."), { recursive: true });
  writeFileSync(file("."), "in the way");
  await step(call("pay"));
  const count = events.filter(({ type }) => type === "notice").length;
  expect(await step(call("pay"))).toMatchObject([{ status: "ok" }]);
  expect(events.filter(({ type }) => type === "notice")).toHaveLength(count);
  expect(events).toContainEqual({
    type: "notice",
    level: "warning",
    text: expect.stringContaining("could not be saved"),
  });
});

test("a run that a live process has open is refused, and a dead process's is not", async () => {
  const { runs, run, file } = await savedRun();
  writeFileSync(file("lock"), `${process.ppid} ${hostname()}`);
  expect(() => runs.open(run.id)).toThrow(`is open in process ${process.ppid}`);
  writeFileSync(file("lock"), `99999999 ${hostname()}`);
  expect(runs.open(run.id).snapshot?.state.step).toBe(1);
});
