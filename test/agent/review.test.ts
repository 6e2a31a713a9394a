import { expect, test } from "vitest";
import * as z from "zod";
import { call, harness } from "../support/agent.js";
import { aborted, tool } from "../support/tools.js";

test("feedback reaches the next prompt whole, and is not part of the request", async () => {
  const feedback = Array.from({ length: 60 }, (_, n) => `Problem ${n} is still there.`).join("\n");
  const seen = [];
  const review = (answer, { rejections }) => (seen.push([answer, rejections]) < 2 ? { feedback } : undefined);
  const { agent, step, prompt, replies } = harness({ reviewers: [{ review }] });
  await step("First.");
  expect(await prompt()).toContain(feedback);
  expect(agent.snapshot().state.answer).toBeNull();
  expect(JSON.stringify(agent.snapshot().state.directive)).not.toContain("Problem");
  replies.push("Second.");
  expect(await agent.respondOnce()).toMatchObject({ answer: "Second." });
  expect(seen).toEqual([
    ["First.", 0],
    ["Second.", 1],
  ]);
});

test("a reviewer may reword the answer for those after it", async () => {
  const reviewers = [
    { review: (answer) => ({ answer: `${answer}!` }) },
    { review: (answer) => ({ answer: `${answer}?` }) },
  ];
  const { agent } = harness({ reviewers, replies: ["Done"] });
  expect(await agent.run()).toMatchObject({ status: "answered", answer: "Done!?" });
});

test("a reviewer that throws accepts nothing, and the run says why", async () => {
  const { agent } = harness({
    reviewers: [{ review: () => Promise.reject(new Error("no disk")) }],
    replies: ["Done."],
  });
  expect(await agent.run()).toMatchObject({ status: "limit", answer: "", reason: expect.stringContaining("no disk") });
});

test("an interrupt during a review leaves the request unanswered", async () => {
  const interrupt = new AbortController();
  const review = (_, { signal }) => Promise.all([aborted(signal), interrupt.abort()]);
  const { agent } = harness({ reviewers: [{ review }], replies: ["Done."] });
  expect(await agent.run({ signal: interrupt.signal })).toMatchObject({ status: "interrupted" });
  expect(agent.snapshot().state.answer).toBeNull();
});

test("stop ends the run after its step, and the run can go on", async () => {
  const halt = tool("halt", { execute: (_, { agent }) => `${agent.stop("Enough.")}` });
  const { agent } = harness({ tools: [halt], replies: [call("halt"), "Done."] });
  expect(await agent.run()).toMatchObject({ status: "limit", reason: "Enough.", steps: 1 });
  expect(await agent.run()).toMatchObject({ status: "answered" });
});

test("middleware sees the arguments that an interceptor gave, validated", async () => {
  const seen = [];
  const { step } = harness({
    tools: [tool("double", { parameters: z.object({ n: z.number() }), execute: ({ n }) => `${n * 2}` })],
    interceptors: [({ args }) => ({ args: { n: args.n === 1 ? 5 : "many" }, note: "Changed." })],
    middleware: [({ id, args, context }, next) => seen.push([id, args, context.step]) && next()],
  });
  expect(await step(call("double", { n: 1 }))).toMatchObject([{ text: "10\nChanged." }]);
  expect(await step(call("double", { n: 2 }))).toMatchObject([{ status: "failed" }]);
  expect(seen).toEqual([["1.1", { n: 5 }, 1]]);
});
