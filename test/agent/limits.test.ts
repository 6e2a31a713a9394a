import { expect, test } from "vitest";
import * as z from "zod";
import { defineTool, type ModelEvent, ScriptedModel } from "../../src/index.js";
import { call, harness } from "../support/agent.js";

const prices = { input: 2, output: 10, cacheRead: 0.2, cacheWrite: 2.5 };

function looping(reply: (step: number) => string | ModelEvent[], options = {}, info = {}) {
  let step = 0;
  const look = defineTool({
    name: "look",
    description: "",
    parameters: z.object({ at: z.string() }),
    execute: ({ at }) => ({ text: `saw ${at} in ${step * 7} ms`, waiting: at === "job" }),
  });
  const client = new ScriptedModel(() => reply(step++), { info });
  return { ...harness({ client, tools: [look], ...options }), client };
}

const billed = (usage: object) => (at: number) =>
  [
    { type: "text", text: call("look", { at }) },
    { type: "usage", usage: { input: 1000, output: 100, cacheRead: 10_000, cacheWrite: 2000, ...usage } },
    { type: "end", reason: "complete" },
  ] as ModelEvent[];

test("stops at the step limit, and counts afresh when run again", async () => {
  const { agent } = looping((at) => call("look", { at }), { maxSteps: 3 });
  expect(await agent.run()).toMatchObject({
    status: "limit",
    steps: 3,
    reason: expect.stringContaining("--max-steps"),
  });
  expect((await agent.run()).steps).toBe(3);
});

test("prices each token once, says that it is an estimate, and stops at the cost limit", async () => {
  const result = await looping(billed({}), { maxCost: 0.025 }, { prices }).agent.run();
  expect(result).toMatchObject({ status: "limit", steps: 3, usage: { cacheRead: 30_000, estimated: true } });
  expect(result.usage.cost).toBeCloseTo(0.03);
});

test("a gateway that reports zeros does not get past the cost limit", async () => {
  const zeros = billed({ input: 0, output: 0, cacheRead: 0, cacheWrite: 0 });
  const result = await looping(zeros, { maxCost: 0.001, maxSteps: 20 }, { prices }).agent.run();
  expect(result.reason).toContain("--max-cost");
});

test("prefers the cost that the provider reports", async () => {
  const { usage } = await looping(billed({ cost: 0.5 }), { maxSteps: 1 }, { prices }).agent.run();
  expect(usage).toMatchObject({ cost: 0.5, estimated: false });
});

test("does not go on under a cost limit that it cannot keep", async () => {
  const result = await looping(billed({}), { maxCost: 1 }).agent.run();
  expect(result).toMatchObject({ status: "limit", steps: 1, usage: { cost: null } });
  expect(result.reason).toContain("Set prices.input");
});

test.each([1, 2, 3, 4])("a cycle of %i steps is pointed out, and stopped within ten", async (cycle) => {
  const { agent, client } = looping((step) => `Thought ${step}.\n${call("look", { at: step % cycle })}`);
  const { status, steps } = await agent.run();
  expect(status).toBe("stuck");
  expect(steps).toBeLessThanOrEqual(10);
  expect(client.prompts.at(-1)).toContain("You are repeating");
});

test("a model that keeps writing the same broken call is stuck too", async () => {
  expect((await looping(() => "<look><at>a</look>").agent.run()).status).toBe("stuck");
});

test("a stuck run can go on", async () => {
  const { agent } = looping((step) => (step < 6 ? call("look", { at: 0 }) : "Done."));
  expect((await agent.run()).status).toBe("stuck");
  expect((await agent.run()).status).toBe("answered");
});

test("waiting on a live job, or repeating a check between new actions, is not being stuck", async () => {
  expect((await looping(() => call("look", { at: "job" }), { maxSteps: 20 }).agent.run()).status).toBe("limit");
  const checking = looping((step) => call("look", { at: step % 2 ? "tests" : step }), { maxSteps: 20 });
  expect((await checking.agent.run()).status).toBe("limit");
});
