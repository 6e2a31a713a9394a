import fc from "fast-check";
import { expect, onTestFinished, test, vi } from "vitest";
import { ModelError, type ModelRequest, type View } from "../../src/index.js";
import { call } from "../support/agent.js";
import { encoder, LINES, lines, print, setUp, tokensOf } from "./support.js";

test("no request exceeds the budget, whatever the tools return", async () => {
  const action = fc.record({
    tool: fc.constantFrom("print", "open"),
    label: fc.constantFrom("a", "b", "c", "d"),
    count: fc.constantFrom(1, 30, 200, 1500),
    kind: fc.constantFrom("code", "chinese", "emoji"),
    note: fc.nat(600),
    words: fc.constantFrom(0, 3, 40, 400),
    follows: fc.boolean(),
  });
  const memories = fc.constantFrom("record", "state");
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(4000, 9000),
      memories,
      fc.array(action, { minLength: 8 }),
      async (budget, memory, actions) => {
        const { agent, step, model } = setUp({ budget, memory, instructions: lines(400, "rule") });
        for (const { tool, note, words, follows, ...args } of actions) {
          const said = lines(words, "said", args.kind);
          if (follows && said) await step(said);
          if (follows && said) agent.primeDirective = said;
          await step(said + call("notes", { add: "n ".repeat(note + 1) }) + call(tool, args));
        }
        expect(Math.max(...model.requests.map(tokensOf))).toBeLessThanOrEqual(budget);
      },
    ),
    { seed: 3, numRuns: 12 },
  );
});

test("a provider that counts more tokens than we do gets smaller prompts, also after a restart", async () => {
  const sizes: number[] = [];
  const client = {
    id: "generous",
    async *stream(request: ModelRequest) {
      const input = Math.ceil(tokensOf(request) * 1.4);
      yield { type: "text", text: call("print", { label: sizes.push(input), count: 150 }) } as const;
      yield { type: "usage", usage: { input, output: 1, cacheRead: 0, cacheWrite: 0 } } as const;
      yield { type: "end", reason: "complete" } as const;
    },
  };
  // Each step is another agent's, as after a restart.
  let { agent } = setUp({ client, budget: 5000 });
  for (let count = 0; count < 12; count++) {
    await agent.respondOnce();
    const snapshot = JSON.stringify(agent.snapshot());
    ({ agent } = setUp({ client, budget: 5000 }));
    agent.restore(JSON.parse(snapshot));
  }
  expect(Math.max(...sizes)).toBeLessThanOrEqual(5000);
  expect(Math.max(...sizes)).toBeGreaterThan(3000);
});

test.each([
  ["emoji", lines(900, "", "emoji")],
  ["base64", Buffer.from(lines(85, "", "chinese")).toString("base64")],
])("instructions as dense as %s leave room to work", async (_, instructions) => {
  const { step, model } = setUp({ budget: 4000, instructions });
  await step(call("print", { label: "a", count: 400 }));
  await step("Done.");
  expect(encoder.encode_ordinary(model.requests[1]?.system ?? "").length).toBeLessThan(1800);
});

test("the budget is lowered to leave room for a reply in the model's window", async () => {
  const { agent, step, model } = setUp({ info: { contextWindow: 8000, maxOutputTokens: 8000 } });
  await step(call("print", { label: "a", count: 1500 }));
  const { budget, tokens } = await agent.previewPrompt();
  await step("Done.");
  expect(budget).toBe(6000);
  expect(tokens + (model.requests[1]?.maxOutputTokens ?? 8000)).toBeLessThanOrEqual(8000);
});

test("without recall, a directive that cannot fit is a clear error, and nothing is sent", async () => {
  const { agent, model } = setUp({ budget: 4000, primeDirective: lines(600, "task"), tools: [print] });
  await expect(agent.run()).rejects.toThrow(/does not fit a budget of 4000 tokens .*Raise --budget/);
  expect(model.requests).toEqual([]);
});

test("a long result keeps its head and tail, and recall pages through the rest", async () => {
  const { step, prompt } = setUp({ budget: 4000 });
  await step(call("print", { label: "long", count: 400 }));
  expect(await prompt()).toMatch(/long:0 [\s\S]*cut to fit\. recall step 1 shows it all[\s\S]*long:399 /);
  let whole = "";
  for (let page = 1; !whole.includes("long:399 "); page++) {
    const [{ text = "" } = {}] = await step(call("recall", { step: 1, page }));
    whole += text.slice(text.indexOf("\n") + 1);
  }
  expect(whole).toContain(lines(400, "long"));
});

test("a step with more calls than fit still shows its last result", async () => {
  const { step, prompt } = setUp({ budget: 4000 });
  const adds = Array.from({ length: 150 }, (_, n) => call("todo", { add: `Task ${n}: ${LINES.code}` }));
  await step(adds.join("") + call("print", { label: "last", count: 2 }));
  expect(await prompt()).toMatch(/recall step 1 shows it all[\s\S]*last:1 /);
});

test("a flood of notices keeps the newest, within the budget", async () => {
  const { agent, step, prompt } = setUp({ budget: 4000 });
  await step(call("print", { label: "a", count: 2 }));
  for (let n = 1; n <= 40; n++) agent.tell(`Notice ${n}. ${lines(15, "build")}`);
  expect(await prompt()).toMatch(/a:1 [\s\S]*Notice 39\.[\s\S]*Notice 40\./);
});

test("a fold keeps the last three steps and a line for older calls, which recall brings back", async () => {
  const { step, model, events } = setUp();
  let count = 0;
  while (!events.some(({ type }) => type === "fold")) await step(call("print", { label: `s${++count}`, count: 40 }));
  const folded = model.prompts.at(-1);
  for (const age of [1, 2, 3]) expect(folded).toContain(lines(40, `s${count - age}`));
  expect(folded).toContain("## Step 2\n> print s2 → printed s2\n");
  expect(folded).not.toContain("s2:17");
  expect((await step(call("recall", { step: 2 })))[0]?.text).toContain(lines(40, "s2"));
  expect((await step(call("recall", { query: "s2:17" })))[0]?.text).toMatch(/^\d+ matching.*\nStep 2:\n {2}s2:17 /);
});

test("the least recently used view closes first, and the prompt says so", async () => {
  const { step, desk, prompt } = setUp({ budget: 6000 });
  for (const label of ["a", "b", "c", "a", "d"]) await step(call("open", { label, count: 125 }));
  await step(call("print", { label: "x", count: 1 }));
  expect([...desk.open.keys()]).toEqual(expect.arrayContaining(["a", "d"]));
  expect(desk.open.has("b")).toBe(false);
  expect(await prompt()).toMatch(/Closed to save room \(repeat the call.*\): b/);
});

test("a fold keeps a view that was used lately, and closes one that has long been idle", async () => {
  const { step, desk, events } = setUp();
  await step(call("open", { label: "idle", count: 30 }));
  for (let label = 1; label <= 25; label++) await step(call("print", { label, count: 1 }));
  await step(call("open", { label: "used", count: 30 }));
  while (!events.some(({ type }) => type === "fold")) await step(call("print", { label: events.length, count: 200 }));
  expect([...desk.open.keys()]).toEqual(["used"]);
});

test("a fold that would not pay yet is taken once the provider's cache has expired", async () => {
  vi.useFakeTimers({ toFake: ["Date"] });
  onTestFinished(() => void vi.useRealTimers());
  const foldsAfter = async (minutes: number, info = {}) => {
    const { step, events } = setUp({ info });
    await step(call("open", { label: "large", count: 2000 }));
    for (let label = 1; label <= 6; label++) await step(call("print", { label, count: 100 }));
    vi.advanceTimersByTime(minutes * 60_000);
    await step("Done.");
    return events.filter(({ type }) => type === "fold").length;
  };
  expect([await foldsAfter(4), await foldsAfter(6), await foldsAfter(6, { cacheSeconds: 3600 })]).toEqual([0, 1, 0]);
});

test.each([
  [undefined, 96_000],
  [1_000_000, 96_000],
  [64_000, 59_904],
  [8192, 6144],
])("with a window of %s tokens, the default budget is %s", async (contextWindow, budget) => {
  expect((await setUp({ info: { contextWindow } }).agent.previewPrompt()).budget).toBe(budget);
});

test("a budget that the provider lowered holds after a restart", async () => {
  const { agent, step, replies } = setUp();
  await step(call("print", { label: "a", count: 1000 }));
  replies.push(new ModelError("too_long", "Too long."));
  await step("Done.");
  const resumed = setUp().agent;
  resumed.restore(JSON.parse(JSON.stringify(agent.snapshot())));
  expect((await resumed.previewPrompt()).budget).toBeLessThan(12_000);
});

test("instructions that are cut to fit are reported", async () => {
  const { step, events } = setUp({ budget: 4000, instructions: lines(400, "rule") });
  await step("Done.");
  expect(events).toContainEqual({ type: "notice", level: "warning", text: expect.stringContaining("sees 2") });
});

test("a changed view is followed by its diff, and shown afresh at the next fold", async () => {
  const { step, desk, prompt, events, model } = setUp();
  await step(call("open", { label: "a", count: 60 }));
  await step(call("print", { label: "x", count: 1 }));
  const view = desk.open.get("a") as View;
  view.text = view.text.replace("a:30 const", "a:30 let");
  expect(await prompt()).toMatch(/## Now, with this diff: a\n[\s\S]*\n-a:30 const.*\n\+a:30 let/);
  for (let n = 0; !events.some(({ type }) => type === "fold"); n++) await step(call("print", { label: n, count: 60 }));
  expect(model.prompts.at(-1)).toContain(view.text);
  expect(model.prompts.at(-1)).not.toContain("a:30 const");
});

test("between folds, all that was marked for the cache starts the next request", async () => {
  const { step, model, events } = setUp();
  for (let n = 1; n <= 60; n++) {
    await step(
      call("todo", { add: `task ${n}`, ...(n > 1 && { remove: n - 1 }) }) +
        call(n % 7 ? "print" : "open", { label: n, count: 25 }),
    );
  }
  const texts = ({ blocks }: ModelRequest) => blocks.map((block) => (block.type === "text" ? block.text : ""));
  const marks = ({ blocks }: ModelRequest) => blocks.flatMap((block, at) => ("cache" in block ? [at] : []));
  const breaks = model.requests.slice(1).filter((request, index) => {
    const before = model.requests[index] as ModelRequest;
    const cached = texts(before).slice(0, Math.max(...marks(before)) + 1);
    return cached.some((text, at) => texts(request)[at] !== text);
  });
  expect(breaks.length).toBeGreaterThan(1);
  expect(breaks).toHaveLength(events.filter(({ type }) => type === "fold").length);
  expect(new Set(model.requests.map(({ system }) => system)).size).toBe(1);
  expect(Math.max(...model.requests.map((request) => marks(request).length))).toBe(3);
});

test("cheaper cache reads make for rarer folds", async () => {
  const foldsAt = async (cacheRead: number) => {
    const { step, events } = setUp({ info: { prices: { input: 1, output: 5, cacheRead, cacheWrite: 1.25 } } });
    for (let label = 0; label < 80; label++) await step(call("print", { label, count: 60 }));
    return events.filter(({ type }) => type === "fold").length;
  };
  expect(await foldsAt(0.02)).toBeLessThan(await foldsAt(0.5));
});

test("the prompt and the state are no larger at step 1,500 than at step 900", async () => {
  const { agent, step, model } = setUp();
  const states: number[] = [];
  for (let label = 1000; label < 2500; label++) {
    await step(call("print", { label, count: 20 }));
    states.push(JSON.stringify(agent.snapshot({ records: false })).length);
  }
  for (const sizes of [states, model.prompts.map(({ length }) => length)]) {
    expect(Math.max(...sizes.slice(900))).toBeLessThan(Math.max(...sizes.slice(0, 900)) * 1.1);
  }
  expect(model.prompts.at(-1)).toMatch(/leaves out calls up to step \d+\. recall/);
});
