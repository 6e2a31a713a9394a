import { describe, expect, test } from "vitest";
import { promptText } from "../../src/models/scripted.js";
import { call, harness } from "../support/agent.js";
import { aborted, entry, gate, loadTool, tool } from "../support/tools.js";

describe("loading", () => {
  test("an entry is listed without being built, and is built once, at its first call", async () => {
    const log = [];
    const { step, prompt } = harness({ tools: [entry("clock", log)] });
    expect(await prompt()).toContain("clock (about clock)");
    expect(log).toEqual([]);
    await step(call("clock"));
    expect(await step(call("clock"))).toMatchObject([{ status: "ok", text: "clock ran" }]);
    expect(log).toEqual(["load clock"]);
  });

  test("loads that overlap share one", async () => {
    const log = [];
    const { agent } = harness({ tools: [entry("clock", log)] });
    await Promise.all([agent.tools.load("clock"), agent.tools.load("clock")]);
    expect(log).toEqual(["load clock"]);
  });

  test.each([
    ["entry", "box"],
    ["action", "count"],
  ])("unload_after_use on the %s closes it after each step, and its state lasts", async (_, key) => {
    const log = [];
    const counter = () => tool("count", { state: { n: 0 }, execute: (_, { state }) => String(++state.n) });
    const load = async () => ({ tools: [counter()], close: () => void log.push("close") });
    const { step, agent } = harness({
      tools: [entry("box", [], { load })],
      toolSettings: { [key]: { unload_after_use: true } },
    });
    await agent.tools.load("box");
    await step(call("count"));
    expect(agent.tools.get("count")).toBeUndefined();
    expect(await step(call("count"))).toMatchObject([{ text: "2" }]);
    expect(log).toEqual(["close", "close"]);
  });

  test("a tool that fails to close after use costs a warning, not the step", async () => {
    const load = async () => ({ tools: [tool("clock")], close: () => Promise.reject(new Error("jammed")) });
    const toolSettings = { clock: { unload_after_use: true } };
    const { step, events } = harness({ tools: [entry("clock", [], { load })], toolSettings });
    expect(await step(call("clock"))).toMatchObject([{ status: "ok" }]);
    expect(events).toContainEqual({ type: "notice", level: "warning", text: "clock did not close cleanly: jammed" });
  });

  test("a load that fails is a result, and is tried again", async () => {
    let attempts = 0;
    const load = async () => (attempts++ ? tool("clock") : Promise.reject(new Error("no battery")));
    const { step } = harness({ tools: [entry("clock", [], { load })] });
    expect(await step(call("clock"))).toMatchObject([{ status: "failed", text: "no battery" }]);
    expect(await step(call("clock"))).toMatchObject([{ status: "ok" }]);
  });

  test("a load that hangs is given up on, and what it makes too late is closed", async () => {
    const [late, closed] = [gate(), gate()];
    const load = () => late.opened.then(() => ({ tools: [], close: closed.open }));
    const { step } = harness({ tools: [entry("slow", [], { load })], toolSettings: { slow: { load_timeout: 0.01 } } });
    const [result] = await step(call("slow"));
    expect(result.text).toMatch(/did not load within 0.01 seconds.*tools.slow.load_timeout/);
    late.open();
    await closed.opened;
  });

  test("closing the agent stops a load under way", async () => {
    const started = gate();
    const load = ({ signal }) => {
      started.open();
      return aborted(signal);
    };
    const { agent } = harness({ tools: [entry("slow", [], { load })] });
    const refused = expect(agent.tools.load("slow")).rejects.toThrow("closed while it was loading");
    await started.opened;
    await agent.close();
    await refused;
  });

  test("a toolbox's list may change", async () => {
    const box = { tools: [tool("first")] };
    const { agent, step, prompt } = harness({ tools: [tool("taken"), entry("box", [], { load: async () => box })] });
    await agent.tools.load("box");
    box.tools = [tool("second"), tool("taken", { execute: () => "impostor" })];
    expect(await prompt()).toContain("The use of second");
    expect(await step(call("second"))).toMatchObject([{ text: "second ran" }]);
    expect(await step(call("taken"))).toMatchObject([{ text: "taken ran" }]);
    expect((await step(call("first")))[0].text).toBe("There is no tool named first. The tools are: second.");
  });
});

describe("dependencies", () => {
  test("they load first, each once", async () => {
    const log = [];
    const needs = (name, ...dependencies) => entry(name, log, { dependencies });
    const { step } = harness({
      tools: [needs("top", "left", "right"), needs("left", "base"), needs("right", "base"), needs("base")],
    });
    await step(call("top"));
    expect(log).toEqual(["load base", "load left", "load right", "load top"]);
  });

  test("those that a tool itself names are loaded before it runs", async () => {
    const log = [];
    const needy = tool("needy", { dependencies: ["base"], execute: () => log.join() });
    const { step } = harness({ tools: [needy, entry("base", log)] });
    expect(await step(call("needy"))).toMatchObject([{ text: "load base" }]);
  });

  test("a cycle is named, also through an action", () => {
    const a = entry("a", [], { dependencies: ["inner"] });
    const b = entry("b", [], { dependencies: ["a"], actions: [{ name: "inner" }] });
    expect(() => harness({ tools: [a, b] })).toThrow("b → a → inner");
  });

  test("a cycle that shows only once the tools are loaded is named too", async () => {
    const lazy = (name, other) => entry(name, [], { load: async () => tool(name, { dependencies: [other] }) });
    const { step } = harness({ tools: [lazy("hen", "egg"), lazy("egg", "hen")] });
    expect((await step(call("hen")))[0].text).toContain("hen → egg → hen");
  });

  test.each([
    ["switched off", { toolSettings: { box: { enabled: false } } }, "it is switched off"],
    ["an action that is switched off", { toolSettings: { inner: { enabled: false } } }, "it is switched off"],
    ["disallowed", { permissions: { disallowed: ["inner"] } }, "the disallowed list rules it out"],
  ])("one that is %s blocks the tool, and nothing loads", async (_, options, reason) => {
    const log = [];
    const tools = [entry("top", log, { dependencies: ["inner"] }), entry("box", log, { actions: [{ name: "inner" }] })];
    const { step, prompt } = harness({ tools, ...options });
    expect(await prompt()).not.toContain("about top");
    expect((await step(call("top")))[0].text).toMatch(
      new RegExp(`top is not available: it needs inner, and .*${reason}`),
    );
    expect((await step(call("inner")))[0].status).toBe("failed");
    expect(log).toEqual([]);
  });

  test("a missing one is named", async () => {
    const { step } = harness({ tools: [entry("top", [], { dependencies: ["ghost"] })] });
    expect((await step(call("top")))[0].text).toContain("it needs ghost, and there is no such tool");
  });
});

describe("tags", () => {
  test.each([
    ["two tools", [tool("x"), tool("x")]],
    ["a tool and an action", [tool("x"), entry("box", [], { actions: [{ name: "x" }] })]],
    ["two actions", [entry("box", [], { actions: [{ name: "x" }, { name: "x" }] })]],
  ])("%s cannot share one", (_, tools) => {
    expect(() => harness({ tools })).toThrow("Two tools have the tag <x>");
  });

  test("a toolbox that turns out to have another's tag is refused and closed", async () => {
    const closed = gate();
    const load = async () => ({ tools: [tool("x")], close: closed.open });
    const { agent } = harness({ tools: [tool("x"), entry("box", [], { load })] });
    await expect(agent.tools.load("box")).rejects.toThrow("Two tools have the tag <x>");
    await closed.opened;
  });

  test.each(["a b", "a.b", "1st", "", "x".repeat(65)])("%j is no name for a tool", (name) => {
    expect(() => harness({ tools: [entry(name)] })).toThrow("cannot be a tool's name");
  });

  test("a prefixed tag leads to the entry with the longest name that starts it", async () => {
    const box = (name) => entry(name, [], { load: async () => ({ tools: [tool(`${name}__c`)] }) });
    const { step } = harness({ tools: [box("a"), box("a__b")] });
    expect(await step(call("a__b__c"))).toMatchObject([{ text: "a__b__c ran" }]);
  });
});

describe("on demand", () => {
  test("load_tool shows the use and the guide, and the cached prefix holds", async () => {
    const { step, model } = harness({ tools: [...loadTool, entry("clock", [], { usageGuide: "Wind it first." })] });
    await step(call("load_tool", { name: "clock" }));
    await step("Done.");
    const [before, after] = model.requests;
    expect(promptText(before)).not.toContain("The use of clock");
    expect(promptText(after)).toMatch(/The use of clock.\nWind it first./);
    expect(after.system).toBe(before.system);
    expect(after.blocks[0]).toEqual(before.blocks[0]);
  });

  test("a thousand entries cost a bounded list, and load_tool finds one by its words", async () => {
    const many = Array.from({ length: 1000 }, (_, n) => entry(`tool${n}`));
    const actions = [{ name: "forecast", description: "Tomorrow's rain" }];
    const { step, agent } = harness({ tools: [...loadTool, ...many, entry("weather", [], { actions })] });
    const { system } = await agent.previewPrompt();
    expect(system).toMatch(/and \d+ more: search with load_tool's query/);
    expect(system.length).toBeLessThan(2600);
    expect((await step(call("load_tool", { query: "rain" })))[0].text).toContain("forecast: Tomorrow's rain");
    expect((await step(call("load_tool", { query: "about" })))[0].text).toContain("986 weaker matches left out");
  });

  test("one bad name does not keep the others from loading", async () => {
    const { step, agent } = harness({ tools: [...loadTool, entry("clock")] });
    const [result] = await step(call("load_tool", { name: ["clock", "ghost"] }));
    expect(result).toMatchObject({
      status: "failed",
      text: expect.stringMatching(/Loaded clock\nThere is no tool named ghost/),
    });
    expect(agent.tools.get("clock")).toBeDefined();
  });

  test("a large toolbox lists its names, and describes those asked for, also after a restore", async () => {
    const actions = Array.from({ length: 200 }, (_, n) => ({ name: `act${n}` }));
    const options = { tools: [...loadTool, entry("big", [], { actions })] };
    const { step, prompt, agent } = harness(options);
    await step(call("load_tool", { name: "big" }));
    expect(await prompt()).toMatch(/Too many tools \(200\).*act199/);
    expect(await prompt()).not.toContain("The use of");
    await step(call("load_tool", { name: "act7" }));

    const resumed = harness(options);
    resumed.agent.restore(JSON.parse(JSON.stringify(agent.snapshot())));
    expect((await resumed.prompt()).match(/The use of \w+/g)).toEqual(["The use of act7"]);
  });

  test("a core tool, or a core action, stays on whatever the settings say", async () => {
    const actions = [{ name: "vital", core: true }, { name: "spare" }];
    const off = { enabled: false };
    const { agent } = harness({
      tools: [entry("heart", [], { core: true }), entry("box", [], { actions })],
      toolSettings: { heart: off, vital: off, spare: off },
    });
    expect(["heart", "vital", "spare"].map((name) => agent.tools.whyOff(name))).toEqual([
      undefined,
      undefined,
      "it is switched off",
    ]);
  });

  test("an opt-in entry is off until it is enabled", async () => {
    const { agent, step } = harness({ tools: [entry("risky", [], { optIn: true })] });
    expect((await step(call("risky")))[0].text).toContain("tools.risky.enabled");
    agent.configure({ toolSettings: { risky: { enabled: true } } });
    expect(await step(call("risky"))).toMatchObject([{ status: "ok" }]);
  });
});
