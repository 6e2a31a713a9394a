import { expect, onTestFinished, test } from "vitest";
import { call } from "../support/agent.js";
import { cli } from "../support/cli.js";
import { modelServer } from "../support/model-server.js";
import { setUp } from "./support.js";

test("the prompt has the directive, the tools' state and the last step, and nothing else", async () => {
  const { agent, step, prompt, events } = setUp({ memory: "state", primeDirective: "The old request." });
  await step("The old answer.");
  agent.primeDirective = "The new request.";
  agent.steer("The addition.");
  await step(`Early remark.${call("notes", { add: "The note." })}${call("open", { label: "file", count: 2 })}`);
  await step(`Middle remark.${call("print", { label: "middle", count: 2 })}`);
  await step(`Last remark.${call("print", { label: "last", count: 2 })}`);
  const text = await prompt();
  for (const kept of [
    "The new request.",
    "The addition.",
    "The note.",
    "file:1",
    "Last remark.",
    "last:1",
    "Today is",
  ]) {
    expect(text).toContain(kept);
  }
  expect(text).not.toMatch(/old request|old answer|Early|[Mm]iddle/);
  expect(text).toContain("You have no history");
  expect(events.filter(({ type }) => type === "fold")).toEqual([]);
});

test("a run that changes to the record has lost no words", async () => {
  const { agent, step, prompt } = setUp({ memory: "state" });
  for (const label of ["one", "two", "three"]) await step(`Remark ${label}.${call("print", { label, count: 1 })}`);
  agent.configure({ memory: "record" });
  expect((await prompt()).match(/Remark \w+/g)).toEqual(["Remark one", "Remark two", "Remark three"]);
});

test("an unknown kind of memory is refused", () => {
  expect(() => setUp({ memory: "chat" })).toThrow('The option memory must be "record" or "state", not chat.');
});

test("--memory state holds for the command and its sub-agents", async () => {
  const server = await modelServer([
    call("delegate", { name: "scout", directive: "You look.", message: "Look around." }),
    "Nothing here.",
    "Done.",
  ]);
  onTestFinished(server.close);
  const jeeves = cli({ config: { base_url: server.url, model: "any", api_key: "dummy" } });
  expect(await jeeves.run(["-p", "--memory", "state", "--mode", "yolo", "Go."])).toMatchObject({ stdout: "Done.\n" });
  expect(server.requests.map(({ prompt }) => prompt.includes("You have no history"))).toEqual([true, true, true]);
});

test("a change to the view in use leaves the other views behind a cache mark", async () => {
  const { step, model } = setUp({ memory: "state" });
  for (const [label, count] of [
    ["a", 5],
    ["b", 5],
    ["a", 6],
    ["a", 7],
  ])
    await step(call("open", { label, count }));
  await step("Done.");
  const [before, after] = model.requests.slice(-2).map(({ blocks }) => blocks.slice(0, 2));
  expect(after).toEqual(before);
  expect(after[1]).toMatchObject({ cache: true, text: expect.stringContaining("b:4 ") });
});
