import { expect, test } from "vitest";
import { localTurnstile, paced } from "../../src/batches/pace.js";
import { capped, TERMS } from "../../src/batches/terms.js";
import { ModelError } from "../../src/models/model.js";
import { ScriptedModel } from "../../src/models/scripted.js";
import { SCHEMA } from "../../src/settings/schema.js";
import { harness } from "../support/agent.js";

const under = (worker: object, job: object) => capped(SCHEMA.parse(worker), TERMS.parse(job));

test.each([
  ["plan", "yolo", "plan"],
  ["default", "auto-edit", "default"],
  ["yolo", "plan", "plan"],
  ["yolo", undefined, "yolo"],
])("a worker in %s runs a job that asks for %s in %s", (own, asked, mode) => {
  expect(under({ mode: own }, { mode: asked }).mode).toBe(mode);
});

test("the stricter limit holds, and prohibitions add up", () => {
  const worker = { max_cost: 1, max_steps: 50, profile: "coding", permissions: { disallowed: ["a"] } };
  const job = { max_cost: 9, max_steps: 5, profile: "full", sandbox: true, permissions: { disallowed: ["b"] } };
  expect(under(worker, job)).toMatchObject({
    max_cost: 1,
    max_steps: 5,
    profile: "coding",
    sandbox: true,
    permissions: { disallowed: ["a", "b"] },
  });
});

test("a job's allowances count only on a worker that allows everything, and it cannot name an endpoint", () => {
  const job = { mode: "auto-edit", base_url: "http://127.0.0.1:1", permissions: { allowed: ["terminal"] } };
  expect(under({ mode: "auto-edit" }, job).permissions.allowed).toEqual([]);
  expect(under({ mode: "yolo" }, job)).toMatchObject({ mode: "auto-edit", permissions: { allowed: ["terminal"] } });
  expect(under({}, job).base_url).toBeUndefined();
});

test("every request books a turn, retries too, and a provider's wait is passed on to all", async () => {
  const asked: string[] = [];
  const model = new ScriptedModel([new ModelError("transient", "Slow down.", 5), "Done."]);
  const turnstile = {
    book: async (ms) => asked.push(`book ${ms}`) * 0,
    hold: async (ms) => asked.push(`hold ${ms}`) * 0,
  };
  await harness({ client: paced(model, turnstile, 30) }).agent.run();
  expect(asked).toEqual(["book 2000", "hold 5", "book 2000"]);
});

test("a turn that falls inside a later hold is booked again", async () => {
  const [waits, holds] = [
    [1, 2],
    [9, 0],
  ];
  const model = new ScriptedModel(() => `Left: ${waits.length + holds.length}`);
  const turnstile = { book: async () => waits.shift(), hold: async () => holds.shift() };
  expect((await harness({ client: paced(model, turnstile, 30) }).agent.run()).answer).toBe("Left: 0");
});

test("turns in one process follow each other, and any hold", async () => {
  const turnstile = localTurnstile();
  expect([await turnstile.book(600_000), await turnstile.hold(0)]).toEqual([0, 0]);
  await turnstile.book(600_000);
  expect(await turnstile.book(0)).toBeGreaterThan(1_000_000);
  await turnstile.hold(9_000_000);
  expect(await turnstile.book(0)).toBeGreaterThan(8_000_000);
});
