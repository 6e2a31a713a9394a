import { describe, expect, test } from "vitest";
import * as z from "zod";
import { call, harness } from "../support/agent.js";
import { aborted, entry, gate, tool } from "../support/tools.js";

describe("order", () => {
  function logging(log, name, effect) {
    const execute = async () => {
      log.push(`${name} starts`);
      await new Promise(setImmediate);
      log.push(`${name} ends`);
      return name;
    };
    return tool(name, { effect, stopping: false, execute });
  }

  test("reads overlap, and their results keep the order written", async () => {
    const second = gate();
    const waits = tool("waits", { stopping: false, execute: () => second.opened.then(() => "waited") });
    const { step } = harness({ tools: [waits, tool("frees", { execute: () => `${second.open() ?? "freed"}` })] });
    expect((await step(call("waits") + call("frees"))).map(({ text }) => text)).toEqual(["waited", "freed"]);
  });

  test.each([
    ["reads, when execution is sequential", ["read", "read"], "sequential"],
    ["a read and then a change", ["read", "write"], "parallel"],
    ["a change and then a read", ["write", "read"], "parallel"],
    ["two changes", ["execute", "write"], "parallel"],
  ])("%s take turns", async (_, [first, second], execution) => {
    const log = [];
    const { step } = harness({ tools: [logging(log, "one", first), logging(log, "two", second)], execution });
    await step(call("one") + call("two"));
    expect(log).toEqual(["one starts", "one ends", "two starts", "two ends"]);
  });

  test("after a failed change, later changes are skipped and reads still run", async () => {
    const fails = tool("fails", { effect: "write", stopping: false, execute: () => ({ text: "no", failed: true }) });
    const { step } = harness({ tools: [fails, logging([], "change", "write"), tool("look")] });
    const results = await step(call("fails") + call("change") + call("look"));
    expect(results.map(({ status }) => status)).toEqual(["failed", "skipped", "ok"]);
  });
});

describe("dispatch", () => {
  test("a refused call does not run, and bad arguments are never put to the user", async () => {
    const seen = [];
    const parameters = z.object({ count: z.int() });
    const execute = () => `${seen.push("ran")}`;
    const approve = async () => !seen.push("asked");
    const { step } = harness({
      tools: [tool("fire", { effect: "execute", parameters, execute })],
      permissions: { approve },
    });
    const [bad] = await step(call("fire", { count: "many", colour: "red" }));
    expect(bad.text).toMatch(/no parameter <colour>.*<count>: .*\nUsage: <fire>/);
    expect(await step(call("fire", { count: 2 }))).toMatchObject([{ status: "refused" }]);
    expect(seen).toEqual(["asked"]);
  });

  test.each([
    [{}, "<count> is missing"],
    [{ count: "many" }, "<count>: expected integer, received string"],
    [{ count: [1, 2] }, "<count> may be given only once"],
    [{ count: 1, colour: "red" }, "there is no parameter <colour>"],
  ])("a JSON Schema refuses %j", async (args, problem) => {
    const properties = { count: { type: "integer" } };
    const inputSchema = { type: "object", properties, required: ["count"], additionalProperties: false };
    const { step } = harness({ tools: [Object.assign(tool("fire"), { inputSchema })] });
    expect((await step(call("fire", args)))[0].text).toContain(problem);
  });

  test.each([
    ["an error", () => Promise.reject(new Error("broke")), "failed", "broke"],
    ["a thrown text", () => Promise.reject("broke"), "failed", "broke"],
    ["nothing", () => undefined, "ok", ""],
    ["a number", () => 7, "ok", "7"],
    ["data with a text field", () => ({ text: "hi", tool: "saw" }), "ok", '{\n  "text": "hi",\n  "tool": "saw"\n}'],
  ])("%s becomes a result", async (_, execute, status, text) => {
    const { step } = harness({ tools: [tool("odd", { execute })] });
    expect(await step(call("odd"))).toEqual([{ tool: "odd", args: {}, status, text }]);
  });

  test("a huge result keeps its head and tail, and the prompt keeps its budget", async () => {
    const { step, agent } = harness({
      tools: [tool("flood", { execute: () => `head\n${"word ".repeat(1e6)}\ntail` })],
    });
    const [{ text }] = await step(call("flood"));
    expect(text).toMatch(/^head\n.*characters left out.*tail$/s);
    expect(text.length).toBeLessThan(201_000);
    const { tokens, budget } = await agent.previewPrompt();
    expect(tokens).toBeLessThanOrEqual(budget);
  });

  test("a tool gets its toolbox's settings under its own", async () => {
    const load = async () => ({ tools: [tool("inner", { execute: (_, { settings }) => JSON.stringify(settings) })] });
    const { step } = harness({
      tools: [entry("box", [], { actions: [{ name: "inner" }], load })],
      toolSettings: { box: { a: 1, b: 1 }, inner: { b: 2 }, other: { c: 3 } },
    });
    expect(await step(call("inner"))).toMatchObject([{ text: '{"a":1,"b":2}' }]);
  });
});

describe("time", () => {
  test.each([
    ["heeds its signal", (_, { signal }) => aborted(signal)],
    ["ignores it", () => new Promise(() => {})],
  ])("a tool that %s times out", async (_, execute) => {
    const { step } = harness({ tools: [tool("slow", { execute })], toolSettings: { slow: { timeout: 0.01 } } });
    expect(await step(call("slow"))).toMatchObject([{ status: "failed", text: expect.stringContaining("Timed out") }]);
  });

  test("an interrupt reaches the running call, and the calls behind it never start", async () => {
    const interrupt = new AbortController();
    const queued = gate();
    const execute = (_, { signal }) => Promise.all([aborted(signal), queued.opened.then(() => interrupt.abort())]);
    const load = async () => {
      setImmediate(queued.open);
      return tool("next", { effect: "write" });
    };
    const tools = [tool("slow", { effect: "write", stopping: false, execute }), entry("next", [], { load })];
    const { step, events } = harness({ tools });
    await expect(step(call("slow") + call("next"), interrupt.signal)).rejects.toThrow();
    expect(events.filter(({ type }) => type === "call_end").map(({ status }) => status)).toEqual([
      "unknown",
      "skipped",
    ]);
  });

  test("an interrupt while middleware prepares keeps the tool from running", async () => {
    const interrupt = new AbortController();
    const ran = [];
    const middleware = [(_, next) => Promise.resolve(interrupt.abort()).then(next)];
    const { step } = harness({ tools: [tool("fire", { execute: () => `${ran.push(1)}` })], middleware });
    await expect(step(call("fire"), interrupt.signal)).rejects.toThrow();
    expect(ran).toEqual([]);
  });

  test("progress streams between a call's start and its end, and not after", async () => {
    let report: (text: string) => void;
    const execute = (_, { progress }) => {
      report = progress;
      progress("half");
      return "whole";
    };
    const { step, events } = harness({ tools: [tool("work", { execute })] });
    await step(call("work"));
    report("late");
    expect(events.filter(({ type }) => type.startsWith("call_"))).toMatchObject([
      { type: "call_start", id: "1.1" },
      { type: "call_progress", id: "1.1", text: "half" },
      { type: "call_end", id: "1.1", text: "whole" },
    ]);
  });
});
