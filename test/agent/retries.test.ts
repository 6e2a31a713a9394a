import { expect, test } from "vitest";
import { defineTool, ModelError, type ModelEvent } from "../../src/index.js";
import { call, harness } from "../support/agent.js";

const busy = new ModelError("transient", "The provider is busy.");
const text = (words: string): ModelEvent => ({ type: "text", text: words });
const never = () => new Promise<string>(() => {});

test.each([
  ["an error", busy, "busy"],
  ["a mid-stream error", [text("Let me"), busy], "busy"],
  ["an empty reply", " \n", "empty reply"],
  ["an early end", [text("Let me")], "ended early"],
  ["silence", never, "raise timeouts.first_token"],
])("%s is retried, visibly", async (_, reply, reason) => {
  const { agent, events } = harness({
    replies: [reply, "Done."],
    firstTokenTimeoutMs: reply === never ? 300 : undefined,
  });
  expect(await agent.run()).toMatchObject({ answer: "Done.", steps: 1 });
  expect(events.filter(({ type }) => type === "retry")).toMatchObject([{ reason: expect.stringContaining(reason) }]);
});

test("a stream that stalls after its first token meets the idle timeout", async () => {
  const client = {
    id: "stalls",
    async *stream() {
      yield text("Let me");
      await never();
    },
  };
  await expect(harness({ client, idleTimeoutMs: 20, maxRetries: 0 }).agent.run()).rejects.toThrow("timeouts.idle");
});

test("a sign of life before the first token does not start the idle timeout", async () => {
  const client = {
    id: "queued",
    async *stream() {
      yield text("");
      await never();
    },
  };
  const { agent } = harness({ client, firstTokenTimeoutMs: 50, idleTimeoutMs: 50, maxRetries: 0 });
  await expect(agent.run()).rejects.toThrow("raise timeouts.first_token");
});

test("retries are bounded, and the run can go on after they fail", async () => {
  const { agent, model, events } = harness({ replies: [busy, busy, busy, "Done."], maxRetries: 2 });
  await expect(agent.run()).rejects.toThrow("The provider is busy. Gave up after 3 attempts.");
  expect(events.at(-1)).toMatchObject({ type: "run_end", status: "failed" });
  expect(model.requests).toHaveLength(3);
  expect((await agent.run()).answer).toBe("Done.");
});

test("waits as long as the provider asks, unless that is unreasonable", async () => {
  const wait = (ms: number) => new ModelError("transient", "Slow down.", ms);
  const { agent, events } = harness({ replies: [wait(7), wait(3_600_000)] });
  await expect(agent.run()).rejects.toThrow("a wait of 3600 s");
  expect(events.filter(({ type }) => type === "retry")).toMatchObject([{ delayMs: 7 }]);
});

test("a fatal error and a refusal stop at once", async () => {
  await expect(harness({ replies: [new ModelError("fatal", "Bad key.")] }).agent.run()).rejects.toThrow(/^Bad key\.$/);
  await expect(harness({ replies: [[{ type: "end", reason: "refusal" }]] }).agent.run()).rejects.toThrow("declined");
});

test("a call that already ran is not run again after a mid-stream error", async () => {
  let runs = 0;
  const pay = defineTool({ name: "pay", description: "", stopping: false, execute: () => `paid ${++runs}` });
  const { agent, model } = harness({ tools: [pay], replies: [[text(call("pay")), busy], "Done."] });
  await agent.run();
  expect(runs).toBe(1);
  expect(model.prompts[1]).toMatch(/→ paid 1\n! Your reply was cut off.*do not repeat them/);
});

test("a prompt that the provider finds too long is shrunk and sent again", async () => {
  const dump = defineTool({ name: "dump", description: "", execute: () => "a line of output\n".repeat(1500) });
  const tooLong = new ModelError("too_long", "The prompt is too long.");
  const { agent, model } = harness({ tools: [dump], replies: [call("dump"), tooLong, "Done."] });
  expect((await agent.run()).answer).toBe("Done.");
  const [, refused = "", smaller = ""] = model.prompts;
  expect(smaller.length).toBeLessThan(refused.length * 0.76);
  await expect(harness({ replies: [tooLong] }).agent.run()).rejects.toThrow("cannot be made smaller");
});
