import { expect, test } from "vitest";
import {
  chain,
  chainWhile,
  conditions,
  FlowError,
  promptFor,
  promptWhile,
  singlePrompt,
} from "../../src/flows/index.js";
import { ModelError } from "../../src/models/model.js";
import { agentThat, COUNT, responsesOf } from "./support.js";

const inTurn = (...replies: (string | Error)[]) => agentThat(() => replies.shift() ?? "out of replies");

test("singlePrompt works through its calls to the answer", async () => {
  const { agent } = inTurn(`Counting. ${COUNT}`, "It is one.");
  const node = await singlePrompt(agent, "Count");
  expect(node).toMatchObject({ prompt: "Count", response: "It is one.", answered: true, usage: { cost: 2 } });
  expect(node.calls.map(({ text }) => text)).toEqual(["now 1"]);
  expect(node.parent?.snapshot.state.step).toBe(0);
  expect(node.parent?.parent).toBeUndefined();
});

test("each prompt of a chain sees the answer before it, and its node is the next one's parent", async () => {
  const { agent, model } = agentThat((directive) => `${directive} answered`);
  const nodes = await chain(agent, ["first", "second"]);
  expect(responsesOf(nodes)).toEqual(["first answered", "second answered"]);
  expect(model.prompts[1]).toContain("first answered");
  expect(nodes[1]?.parent).toBe(nodes[0]);
});

test("a node's snapshot survives JSON, and another agent goes on from it", async () => {
  const [first] = await chain(inTurn(COUNT, "one", COUNT, "two").agent, ["a", "b"]);
  const { agent, model } = inTurn("fine");
  agent.restore(JSON.parse(JSON.stringify(first?.snapshot)));
  await singlePrompt(agent, "c");
  expect(model.prompts[0]).toContain("Counted 1.");
  expect(model.prompts[0]).not.toContain("two");
});

test("a chain that fails throws with the nodes so far, and sends no later prompt", async () => {
  const { agent, model } = inTurn("one", new ModelError("fatal", "The key is bad."));
  const error = await chain(agent, ["a", "b", "c"]).catch((error) => error);
  expect(error).toBeInstanceOf(FlowError);
  expect(error).toMatchObject({ status: "failed", message: "The key is bad.", cause: { kind: "fatal" } });
  expect(responsesOf(error.nodes)).toEqual(["one", ""]);
  expect(model.requests).toHaveLength(2);
});

test("promptWhile gives every step, and by default ends at the first answer", async () => {
  const { agent } = inTurn(`a ${COUNT}`, `b ${COUNT}`, "c");
  expect(responsesOf(await promptWhile(agent, "Go"))).toEqual(["a", "b", "c"]);
});

test("an answer that misses the condition is followed by the continue prompt", async () => {
  const { agent, model } = inTurn("draft", "NOT DONE", `I will say DONE. ${COUNT}`, "All DONE.");
  const nodes = await promptWhile(agent, "Write", { until: conditions.saidDone, continuePrompt: "Improve it" });
  expect(nodes.map(({ prompt }) => prompt)).toEqual(["Write", "Improve it", "Improve it", "Improve it"]);
  expect(model.prompts[1]).toMatch(/Write.*draft.*Improve it/s);
});

test("toolUsed ends the work at the first call", async () => {
  const { agent } = inTurn("I would rather not.", COUNT, "never asked for");
  const nodes = await promptWhile(agent, "Count", { until: conditions.toolUsed });
  expect(nodes.map(({ calls }) => calls.length)).toEqual([0, 1]);
});

test("a malformed call does not pass for a step without tools", async () => {
  const { agent } = inTurn("<count><oops>", "Sorry.");
  expect((await promptWhile(agent, "Count")).at(-1)?.response).toBe("Sorry.");
});

test("chainWhile holds each prompt to the condition, which may be asynchronous", async () => {
  const { agent } = inTurn("a", "a!", "b!");
  const nodes = await chainWhile(agent, ["A", "B"], { until: async ({ response }) => response.endsWith("!") });
  expect(responsesOf(nodes)).toEqual(["a", "a!", "b!"]);
  expect(nodes[2]?.parent).toBe(nodes[1]);
});

test("a condition that never holds ends at maxRounds", async () => {
  const { agent, model } = agentThat(() => "no");
  const ending = promptWhile(agent, "Go", { until: conditions.saidDone, maxRounds: 2 });
  await expect(ending).rejects.toMatchObject({ status: "limit", message: expect.stringContaining("maxRounds") });
  expect(model.requests).toHaveLength(3);
});

test("the agent's step limit holds for each prompt, and its cost limit for the whole chain", async () => {
  const stepping = agentThat(() => COUNT, { maxSteps: 2 });
  await expect(singlePrompt(stepping.agent, "a")).rejects.toThrow("limit of 2 steps");
  const { agent, model } = agentThat(() => "ok", { maxCost: 2 });
  await expect(chain(agent, ["a", "b", "c"], { maxCost: 10 })).rejects.toThrow("cost limit of $2");
  expect(model.requests).toHaveLength(2);
});

test("a model that repeats itself ends the flow as stuck", async () => {
  await expect(singlePrompt(agentThat(() => "<count><oops>").agent, "a")).rejects.toMatchObject({ status: "stuck" });
});

test("promptFor chains its items, or branches them", async () => {
  const chained = agentThat((directive) => `re ${directive}`);
  await promptFor(chained.agent, new Set(["x", "y"]), (item, index) => `${index}${item}`);
  expect(chained.model.prompts[1]).toContain("re 0x");
  const { agent, model } = agentThat((directive) => `re ${directive}`);
  expect(responsesOf(await promptFor(agent, ["x", "y"], String, { branch: true }))).toEqual(["re x", "re y"]);
  expect(model.prompts[1]).not.toContain("re x");
});

test.each([
  [(agent) => chain(agent, ["fine", " "]), "Prompt 2"],
  [(agent) => chain(agent, "text"), "as an array"],
  [() => chain(["a"]), "first argument"],
  [(agent) => chain(agent, ["a"], { concurrency: 0 }), "concurrency"],
  [(agent) => chain(agent, ["a"], { maxCost: Number.NaN }), "maxCost"],
  [(agent) => promptWhile(agent, "a", { until: "DONE" }), "until"],
  [(agent) => promptWhile(agent, "a", conditions.saidDone), "options as an object"],
  [(agent) => chain(agent, ["a"], { signal: new AbortController() }), "AbortSignal"],
  [(agent) => promptFor(agent, Promise.resolve(["a"]), String), "iterable"],
])("bad arguments are refused before any request (%#)", async (start, problem) => {
  const { agent, model } = inTurn();
  await expect(start(agent)).rejects.toThrow(problem);
  expect(model.requests).toEqual([]);
});

test("a second prompt for an agent that is at work is refused, and the first keeps its answer", async () => {
  const { agent } = agentThat((directive) => `re ${directive}`);
  const first = singlePrompt(agent, "a");
  await expect(singlePrompt(agent, "b")).rejects.toThrow("at work on another prompt");
  expect((await first).response).toBe("re a");
});

test("a condition may put a question to the same agent", async () => {
  const { agent } = agentThat((directive) => `re ${directive}`);
  const until = async () => (await singlePrompt(agent, "Done?")).response === "re Done?";
  expect(responsesOf(await promptWhile(agent, "a", { until }))).toEqual(["re a"]);
});

test("the nodes of a sequence that failed can be saved as JSON, with the error's words", async () => {
  const { agent } = agentThat((directive) => (directive === "b" ? new Error("Out of order.") : "ok"));
  const { nodes } = await chain(agent, ["a", "b"]).catch((error) => error);
  expect(JSON.parse(JSON.stringify(nodes))[1].error).toEqual({
    name: "FlowError",
    status: "failed",
    message: "Out of order.",
  });
});
