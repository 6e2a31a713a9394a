import { expect, test } from "vitest";
import { recombine, singlePrompt } from "../../src/flows/index.js";
import { ModelError, ScriptedModel } from "../../src/index.js";
import { call } from "../support/agent.js";
import { lines, setUp, tokensOf } from "./support.js";

/** Text in which no message repeats another. */
const unique = (seed: number, words: number) =>
  Array.from({ length: words }, (_, index) => ((seed * 1000 + index) ** 2 % 999_983).toString(36)).join(" ");

test("when a model refuses every smaller prompt too, the next model gets all that was said", async () => {
  const { agent, step, replies, prompt } = setUp();
  for (let number = 1; number <= 12; number++) {
    await step(`Answer ${number}: ${unique(number, 150)}`);
    agent.primeDirective = `Question ${number + 1}`;
  }
  const tooLong = new ModelError("too_long", "Too long.");
  const steering = () => {
    agent.steer("Be brief.");
    throw tooLong;
  };
  replies.push(steering, ...Array(9).fill(tooLong));
  await expect(agent.run()).rejects.toThrow("Too long.");

  agent.configure({ client: new ScriptedModel([]) });
  const text = await prompt();
  for (let number = 1; number <= 12; number++) expect(text).toContain(`Answer ${number}: ${unique(number, 150)}`);
  expect(text.match(/<request>Be brief/g)).toHaveLength(1);
});

test("past requests go before what the user added to the current one is cut", async () => {
  const { agent, step, prompt } = setUp({ budget: 8000 });
  for (let number = 1; number <= 40; number++) {
    agent.primeDirective = unique(number, 60);
    await step("Noted.");
  }
  const addition = unique(99, 600);
  agent.steer(addition);
  await step(call("print", { label: "a", count: 600 }));
  const text = await prompt();
  expect(text).toContain("of the user's older messages");
  expect(text).toContain(addition);
  expect(text).toContain(unique(1, 60));
});

test("without recall, a cut answer is not said to be a call that can be repeated", async () => {
  const { agent, step, prompt } = setUp({ budget: 4000, tools: [] });
  await step(lines(600, "finding"));
  agent.primeDirective = "Go on.";
  expect(await prompt()).toContain("[… cut to fit.]");
  expect(await prompt()).not.toMatch(/Repeat the call|recall/);
});

test("recall finds a conclusion that a function drew from branches", async () => {
  const { agent, step, replies } = setUp();
  replies.push("Perhaps.");
  await recombine(agent, [await singlePrompt(agent, "Which?")], () => "The blue one.");
  const [recalled] = await step(call("recall", { step: 2 }));
  expect(recalled?.text).toContain("The blue one.");
});

test.each([
  ["Hindi", "गुलाब को सुबह पानी चाहिए", "पानी गुलाब"],
  ["Chinese", "花需要早上的水", "水 花"],
])("recall finds words in %s that do not stand together", async (_, answer, query) => {
  const { step } = setUp();
  await step(answer);
  const [recalled] = await step(call("recall", { query }));
  expect(recalled?.text).toContain(answer);
});

test("the provider's count of one run's prompt is not trusted for a run that is restored over it", async () => {
  const budget = 50_000;
  const dense = setUp();
  await dense.step("龘靐齉".repeat(10_000).replace(/.{30}/g, "$&\n"));
  const { agent, step } = setUp({ budget });
  for (const input of [4500, 8500, 12_500, 16_500]) {
    agent.primeDirective = "plain words ".repeat(1800);
    await step([
      { type: "text", text: "Read." },
      { type: "usage", usage: { input, output: 1, cacheRead: 0, cacheWrite: 0 } },
      { type: "end", reason: "complete" },
    ]);
  }
  agent.restore(dense.agent.snapshot());
  const prompt = await agent.previewPrompt();
  expect(tokensOf(prompt)).toBeLessThanOrEqual(budget);
  expect(prompt.tokens).toBeGreaterThanOrEqual(tokensOf(prompt));
});

test("a fork with another model is not held to the limit that this one set", async () => {
  const { agent, step, replies } = setUp();
  await step(call("print", { label: "a", count: 1000 }));
  replies.push(new ModelError("too_long", "Too long."));
  await step("Done.");
  expect((await agent.fork().previewPrompt()).budget).toBeLessThan(12_000);
  expect((await agent.fork({ client: new ScriptedModel([]) }).previewPrompt()).budget).toBe(96_000);
});
