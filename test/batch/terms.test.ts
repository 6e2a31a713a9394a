import { expect, test } from "vitest";
import { localTurnstile, paced } from "../../src/flows/batch/pace.js";
import { capped, TERMS } from "../../src/flows/batch/terms.js";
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
  const booked: number[][] = [];
  const model = new ScriptedModel([new ModelError("transient", "Slow down.", 5), "Done."]);
  const turnstile = async (...turn: number[]) => booked.push(turn) * 0;
  await harness({ client: paced(model, turnstile, 30) }).agent.run();
  expect(booked).toEqual([
    [2000, 0],
    [0, 5],
    [2000, 0],
  ]);
});

test("turns in one process follow each other", async () => {
  const turnstile = localTurnstile();
  expect(await turnstile(600_000, 0)).toBe(0);
  await turnstile(600_000, 0);
  expect(await turnstile(0, 0)).toBeGreaterThan(1_000_000);
});
