import { expect, test } from "vitest";
import * as z from "zod";
import { defineTool, Jeeves, NotesTool, ScriptedModel, TodoTool, Tool } from "../../src/index.js";
import { call, harness } from "../support/agent.js";

class Clock extends Tool {
  stopToken = "</clock>";
  get systemDescription() {
    return "<clock></clock> tells the time.";
  }
  execute() {
    return "noon";
  }
}

test("runs calls until a reply has none, and that reply is the answer", async () => {
  const chunks: string[] = [];
  const model = new ScriptedModel([`Looking.\n${call("clock")}`, "It is noon."]);
  const jeeves = new Jeeves({
    client: model,
    primeDirective: "What time is it?",
    tools: [new Clock()],
    onChunk: (text) => chunks.push(text),
  });
  expect(await jeeves.run()).toMatchObject({ status: "answered", answer: "It is noon.", steps: 2 });
  expect(chunks.join("")).toBe("Looking.\nIt is noon.");
  expect(model.prompts[0]).toContain("<clock></clock> tells the time.");
  expect(model.prompts[1]).toContain("## Step 1\nLooking.\n> clock\n→ noon");
});

test("tells a run as one ordered stream of events", async () => {
  const { agent, events } = harness({ tools: [new Clock()], replies: [call("clock"), "Noon."] });
  await agent.run();
  const order = events.map(({ type }) => type).filter((type) => type !== "usage");
  expect(order.join(" ")).toBe("step_start call_start call_end step_end step_start text step_end run_end");
  expect(JSON.parse(JSON.stringify(events))).toEqual(events);
});

test("shows the tools' statuses in every prompt", async () => {
  const { step, prompt } = harness({ tools: [new TodoTool(), new NotesTool()] });
  await step(call("todo", { add: ["read", "fix"] }) + call("notes", { add: "port is 80" }));
  await step(call("todo", { done: 1 }));
  expect(await prompt()).toContain("# Current state\nTodo:\n1. [x] read\n2. [ ] fix\nNotes:\n1. port is 80");
});

test("neither shows nor runs what follows a stopping call, and says so", async () => {
  const { step, prompt, events } = harness({ tools: [new Clock(), new TodoTool()] });
  const calls = await step(`${call("clock")}It is midnight.\n${call("todo", { add: "sleep" })}`);
  expect(calls.map(({ tool }) => tool)).toEqual(["clock"]);
  expect(JSON.stringify(events)).not.toContain("midnight");
  expect(await prompt()).toContain("<clock> ended your reply, so the calls after it did not run.");
});

test("starts a background call before the reply ends", async () => {
  let started = () => {};
  const ran = new Promise<void>((resolve) => {
    started = resolve;
  });
  const mark = defineTool({ name: "mark", description: "", stopping: false, execute: () => String(started()) });
  const client = {
    id: "slow",
    async *stream() {
      yield { type: "text", text: "<mark></mark>" } as const;
      await ran;
      yield { type: "end", reason: "complete" } as const;
    },
  };
  const { agent } = harness({ client, tools: [mark] });
  expect((await agent.respondOnce()).calls).toMatchObject([{ status: "ok" }]);
});

test("aborts a model that writes on after a stopping call", async () => {
  let aborted = false;
  const client = {
    id: "endless",
    async *stream(_: unknown, signal: AbortSignal) {
      signal.addEventListener("abort", () => {
        aborted = true;
      });
      yield { type: "text", text: call("clock") } as const;
      for (;;) yield { type: "text", text: "and so on " } as const;
    },
  };
  const { agent } = harness({ client, tools: [new Clock()] });
  expect((await agent.respondOnce()).calls).toMatchObject([{ text: "noon" }]);
  expect(aborted).toBe(true);
});

test("a message sent while the model answers gets a step of its own", async () => {
  const { agent, replies, model } = harness();
  replies.push(() => {
    agent.steer("In French, please.");
    return "Hello.";
  }, "Bonjour.");
  expect((await agent.run()).answer).toBe("Bonjour.");
  expect(model.prompts[1]).toMatch(
    /your answer\n```\nHello\.\n```\n\n## The user added.*\n<request>In French, please\./,
  );
});

test("an interrupt keeps what was done, and the run can go on", async () => {
  const stop = new AbortController();
  const hang = defineTool({
    name: "hang",
    description: "",
    execute: () => {
      stop.abort();
      return new Promise(() => {});
    },
  });
  const replies = [call("todo", { add: "first" }) + call("hang"), "Done."];
  const { agent, model } = harness({ tools: [new TodoTool(), hang], replies });
  expect(await agent.run({ signal: stop.signal })).toMatchObject({ status: "interrupted" });
  expect(await agent.run()).toMatchObject({ status: "answered" });
  expect(model.prompts[1]).toMatch(/> hang\n→ UNKNOWN[\s\S]*The user interrupted[\s\S]*1\. \[ \] first/);
});

test.each(["views", "arguments", "retry"])("an interrupt ends the wait for %s, with its reason", async (place) => {
  const stop = new AbortController();
  const reason = new Error("Enough.");
  const waitIn = async (here: string) => {
    if (here !== place) return [];
    stop.abort(reason);
    return new Promise<never>(() => {});
  };
  const parameters = z.object({}).refine(() => waitIn("arguments"));
  const slow = defineTool({ name: "slow", description: "", parameters, execute: () => "" });
  slow.views = () => waitIn("views");
  const { agent, step } = harness({ tools: [slow], retryDelayMs: 600_000 });
  agent.on(({ type }) => type === "retry" && stop.abort(reason));
  await expect(step(place === "retry" ? "" : call("slow"), stop.signal)).rejects.toBe(reason);
});

test("an interrupt ends the wait for a model that ignores it", async () => {
  const stop = new AbortController();
  const never = () => {
    stop.abort();
    return new Promise<string>(() => {});
  };
  const { agent } = harness({ replies: [never] });
  expect((await agent.run({ signal: stop.signal })).status).toBe("interrupted");
});

test("the user's own call needs no approval, and the model sees it", async () => {
  const { agent, prompt } = harness({ tools: [new Clock()], permissions: { mode: "default" } });
  expect(await agent.invoke("clock")).toMatchObject({ status: "ok", text: "noon" });
  agent.tell("The user undid your changes.");
  expect(await prompt()).toContain("## Step 1, done by the user\n> clock\n→ noon\n\n## The user undid your changes.");
});

test("a preview is the very prompt that is sent next", async () => {
  const { step, prompt, model } = harness({ tools: [new Clock()] });
  await step(call("clock"));
  const preview = await prompt();
  await step("Noon.");
  expect(model.prompts[1]).toBe(preview);
});

test("refuses bad options and misuse clearly", async () => {
  expect(() => harness({ budget: Number.NaN })).toThrow("budget must be a number");
  expect(() => harness({ cwd: "no-such-folder" })).toThrow("cwd must be a folder");
  expect(() => harness({ tools: [Clock as never] })).toThrow("as an instance");
  expect(() =>
    defineTool({ name: "a", description: "", parameters: { b: z.string() } as never, execute: String }),
  ).toThrow("zod 4 object");
  await expect(harness({ primeDirective: "" }).agent.run()).rejects.toThrow("Set primeDirective");
  const { agent } = harness({ replies: ["Done."] });
  const first = agent.run();
  await expect(agent.run()).rejects.toThrow("already running");
  expect((await first).answer).toBe("Done.");
});
