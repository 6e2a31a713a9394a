import { expect, test } from "vitest";
import { call } from "../../support/agent.js";
import { family } from "./support.js";

test("it tells the model, the limits and the tools", async () => {
  const { agent, parent, events } = family({}, { maxCost: 10, maxSteps: 7, budget: 9000 });
  parent.push(call("self_info"));
  await agent.run();
  const { text } = events.find(({ type }) => type === "call_end");
  expect(text).toMatch(/^scripted.*9000 tokens.*Step limit: 7.*left: \$(9|10)\.0000.*below you: 2.*read_file/s);
});

test("a dial goes down and back up to the user's value, and no further", async () => {
  const { use, model, agent } = family({}, { maxOutputTokens: 4000, effort: "medium" });
  await use("self_info", { max_output_tokens: 1000, effort: "low" });
  expect((await use("self_info", { max_output_tokens: 4001 })).text).toContain("at most 4000");
  expect(model.requests.at(-1)).toMatchObject({ maxOutputTokens: 1000, effort: "low" });
  expect((await use("self_info", { max_output_tokens: 2000, effort: "high" })).text).toContain("at most medium");
  expect(agent.options.maxOutputTokens).toBe(1000);
  await use("self_info", { max_output_tokens: 4000, effort: "medium" });
  expect(agent.options).toMatchObject({ maxOutputTokens: 4000, effort: "medium" });
});

test("a limit that the user lowers later holds", async () => {
  const { use, agent } = family({}, { maxOutputTokens: 4000 });
  await use("self_info", { max_output_tokens: 1000 });
  agent.configure({ maxOutputTokens: 2000 });
  expect((await use("self_info", { max_output_tokens: 3000 })).text).toContain("at most 2000");
});

test("a child cannot turn a dial above its parent's", async () => {
  const { use, prompts } = family({ "#a": [call("self_info", { effort: "high" })] });
  await use("self_info", { effort: "low" });
  await use("branch_self", { prompt: "#a" });
  expect(prompts["#a"][1]).toContain("at most low");
});
