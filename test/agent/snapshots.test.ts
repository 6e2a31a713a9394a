import { expect, test } from "vitest";
import { defineTool, RecallTool, TodoTool, Tool } from "../../src/index.js";
import { call, harness } from "../support/agent.js";

class Tally extends Tool {
  stopToken = "</tally>";
  systemDescription = "<tally></tally> counts.";
  state = { count: 0 };
  override get statusPrompt() {
    return `Tally: ${this.state.count}`;
  }
  execute() {
    return `count ${++this.state.count}`;
  }
}

const basket = () =>
  defineTool({
    name: "basket",
    description: "",
    state: { eggs: 0 },
    status: ({ eggs }) => `Eggs: ${eggs}`,
    execute: (_, { state }) => `egg ${++state.eggs}`,
  });
const tools = () => [new Tally(), basket(), new TodoTool(), new RecallTool()];

test("a snapshot goes through JSON into another agent, which has the same prompt and can recall", async () => {
  const first = harness({ tools: tools() });
  await first.step(call("todo", { add: "count" }) + call("tally"));
  await first.step(call("basket"));
  const second = harness({ tools: tools(), cwd: first.root, primeDirective: "Something else." });
  second.agent.restore(JSON.parse(JSON.stringify(first.agent.snapshot())));
  expect(await second.prompt()).toBe(await first.prompt());
  expect(await second.prompt()).toContain("Tally: 1\nEggs: 1");
  expect((await second.step(call("recall", { step: 1 })))[0]?.text).toContain("count 1");
});

test.each([true, false])("restoring goes back, and later steps are forgotten (records: %s)", async (records) => {
  const { agent, step, prompt } = harness({ tools: tools() });
  await step(call("tally"));
  const [snapshot, before] = [agent.snapshot({ records }), await prompt()];
  await step(call("basket"));
  await step(call("tally"));
  agent.restore(snapshot);
  expect(await prompt()).toBe(before);
  expect((await step(call("recall", { query: "egg" })))[0]?.text).toContain("Nothing matches");
});

test("a fork and its parent go their own ways", async () => {
  const { agent, step, replies, prompt } = harness({ tools: tools() });
  await step(call("tally"));
  const fork = agent.fork({ primeDirective: "Gather eggs." });
  replies.push(call("basket"), call("tally"), call("recall", { step: 1 }));
  await fork.respondOnce();
  expect((await fork.respondOnce()).calls).toMatchObject([{ text: "count 2" }]);
  expect((await fork.respondOnce()).calls[0]?.text).toContain("count 1");
  expect(await prompt()).toContain("Tally: 1\nEggs: 0");
  expect(agent.primeDirective).toBe("Do the task.");
});

test("a fork has its own copy of a tool's plain fields", async () => {
  class Pad extends Tool {
    stopToken = "</pad>";
    systemDescription = "";
    lines: string[] = [];
    execute() {
      return String(this.lines.push("line"));
    }
  }
  const pad = new Pad();
  const { agent } = harness({ tools: [pad] });
  await agent.invoke("pad");
  expect((await agent.fork().invoke("pad")).text).toBe("2");
  expect(pad.lines).toHaveLength(1);
});

test("a fork's bound methods are its own", async () => {
  class Bound extends Tally {
    constructor() {
      super();
      this.execute = this.execute.bind(this);
    }
  }
  const { agent } = harness({ tools: [new Bound()] });
  await agent.fork().invoke("tally");
  expect((await agent.invoke("tally")).text).toBe("count 1");
});

test("a tool with private arguments is shared with a fork, or refused if it has state", async () => {
  class Site extends Tool {
    stopToken = "</site>";
    systemDescription = "";
    #url: string;
    constructor(url: string) {
      super();
      this.#url = url;
    }
    execute() {
      return this.#url;
    }
  }
  const site = new Site("given");
  const { agent } = harness({ tools: [site] });
  expect((await agent.fork().invoke("site")).text).toBe("given");
  site.state = { visits: 1 };
  expect(() => agent.fork()).toThrow("Give it a fork() method");
});

test("refuses a damaged snapshot and one from a later release, and stays as it was", async () => {
  const { agent } = harness();
  const snapshot = agent.snapshot();
  expect(() => agent.restore({ ...snapshot, state: { step: 3 } } as never)).toThrow("state.directive");
  expect(() => agent.restore({ ...snapshot, version: 3 } as never)).toThrow("by a later Jeeves");
  expect(agent.snapshot()).toEqual(snapshot);
});
