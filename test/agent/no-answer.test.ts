import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { defineTool } from "../../src/index.js";
import { Scanner } from "../../src/protocol/scanner.js";
import { call, harness } from "../support/agent.js";

const END = { type: "end", reason: "complete" };
const write = (content) => call("write", { content });
const chunk = (content, finish_reason = null) => ({ choices: [{ index: 0, delta: { content }, finish_reason }] });
const served = (create, model = "house-7b") => ({ model, client: { chat: { completions: { create } } } });

function scribe(options, stopping = false) {
  const written = [];
  const parameters = z.object({ content: z.string() });
  const execute = ({ content }) => `wrote ${written.push(content)}`;
  const tool = defineTool({ name: "write", description: "writes", stopping, parameters, execute });
  return { written, ...harness({ tools: [tool], ...options }) };
}

describe("a reply that only announces a call", () => {
  test.each([
    "I found it. Now I will edit the file:",
    "Gefunden. **Die Änderung:**\n",
    "找到了。修改如下：",
    "Нашёл. Открываю файл...",
    "I found it. Let me fix the import.",
    "I need to read the file first.",
    "Sure! I'm now going to rewrite it.",
    "見つけました。次にファイルを編集します。",
    "Trouvé. Maintenant, je vais modifier le fichier.",
  ])("is asked to go on: %j", async (reply) => {
    const { agent, model, written } = scribe({ replies: [reply, write("a"), "Done."] });
    expect(await agent.run()).toMatchObject({ answer: "Done." });
    expect(model.prompts[1]).toContain("made no call, so nothing ran");
    expect(written).toEqual(["a"]);
  });

  test("is asked only once, because an answer may end so", async () => {
    const { agent } = scribe({ replies: ["The prefix is http:", "The prefix is http:"] });
    expect(await agent.run()).toMatchObject({ answer: "The prefix is http:", steps: 2 });
  });

  test.each([
    "Fixed. Let me know if anything else is wrong.",
    "Fixed. Let me know…",
    "Fixed. Shall I run the tests?",
    "Fertig. Soll ich die Tests ausführen?",
    "Fixed. I'll run the tests if you want.",
    "Here it is:\n\n```\nlabel:\n```",
    "It is in `std::`",
  ])("is not what %j is", async (answer) => {
    expect(await scribe({ replies: [answer] }).agent.run()).toMatchObject({ answer, steps: 1 });
  });
});

describe.each([true, false])("a thought with no opening tag, where calls end a reply: %s,", (stopping) => {
  test.each([
    `I could\n${write("draft")}but no.\n</think>\n\nFour.`,
    `I could ${write("draft")}but no.</think>Four.`,
    "Perhaps\n<write> and so on </write>\n</think>\nFour.",
    "Hmm.\n</think>\nFour.",
    `I could ${write("draft")} but no. </think> Four.`,
    `I could ${write("draft")} but no.</seed:think>Four.`,
  ])("runs nothing and is no part of the answer: %j", async (reply) => {
    const { agent, written } = scribe({ replies: [reply] }, stopping);
    expect(await agent.run()).toMatchObject({ answer: "Four.", steps: 1 });
    expect(written).toEqual([]);
  });

  test("leaves the call after it to run, even one that writes the tag", async () => {
    const { agent, written } = scribe(
      { replies: [`${write("draft")}</think>\n${write("a\n</think>\nb")}`, "Done."] },
      stopping,
    );
    await agent.run();
    expect(written).toEqual(["a\n</think>\nb"]);
  });

  test("is waited for, however slow, from a family that is known for it", async () => {
    async function* stream() {
      yield { type: "text", text: write("draft") };
      await sleep(500);
      yield* [{ type: "text", text: `${"No. ".repeat(2000)}\n</think>\nFour.` }, END];
    }
    const { agent, written } = scribe({ client: { id: "Qwen3-32B", stream } }, stopping);
    expect(await agent.run()).toMatchObject({ answer: "Four." });
    expect(written).toEqual([]);
  });

  test("is waited for, however slow and long, from a served model of no known family", async () => {
    async function* create() {
      yield chunk(`I could ${write("draft")}`);
      await sleep(500);
      yield chunk(`${Array.from({ length: 2000 }, (_, index) => `No ${index}.`).join(" ")}\n</think>\nFour.`, "stop");
    }
    const { agent, written } = scribe(served(create), stopping);
    expect(await agent.run()).toMatchObject({ answer: "Four." });
    expect(written).toEqual([]);
  });
});

test.each([
  ["once a whole reply has had no thought", "house-7b", [`First: ${write("a")}`], "Next: "],
  ["when no words come before it", "house-7b", [], "\n"],
  ["from a family that never starts in a thought", "gpt-4o", [], "Next: "],
])("a served model's call starts while its reply streams %s", async (_, model, earlier, prose) => {
  const replies = [...earlier, `${prose}${write("b")}`, "Done."];
  async function* create() {
    const reply = replies.shift();
    yield chunk(reply);
    if (replies.length === 1) await expect.poll(() => written).toContain("b");
    yield chunk("", "stop");
  }
  const { agent, written, events } = scribe(served(create, model));
  expect(await agent.run()).toMatchObject({ answer: "Done." });
  expect(events.filter(({ type }) => type === "notice")).toEqual([]);
});

test.each([
  ["[THINK]", "[/THINK]"],
  ["◁think▷", "◁/think▷"],
  ["<|channel>thought\n", "<channel|>"],
  ["<|START_THINKING|>", "<|END_THINKING|>"],
  ["<seed:think>", "</seed:think>"],
  ["analysis", "assistantfinal"],
])("a thought between %j and %j runs nothing and is no part of the answer", async (opener, closer) => {
  const characters = [...`${opener}I could [a] ${write("draft")} but no.${closer}Four.`];
  const { agent, written } = scribe({ replies: [[...characters.map((text) => ({ type: "text", text })), END]] });
  expect(await agent.run()).toMatchObject({ answer: "Four.", steps: 1 });
  expect(written).toEqual([]);
});

test.each([
  "analysis shows that [THINK] opens a thought.",
  "The tag </think> ends a thought.",
  "Use `</think>`.",
  "Tokens such as <|channel|> and <|end|> are special, like <|tool_call|>.",
])("the answer %j only talks about such tags", async (answer) => {
  expect(await scribe({ replies: [answer] }).agent.run()).toMatchObject({ answer, steps: 1 });
});

describe("a model's own call syntax, as text,", () => {
  const DSML =
    'Now.\n<｜DSML｜function_calls>\n<｜DSML｜invoke name="write">\n<｜DSML｜parameter name="content" string="true">a<b</｜DSML｜parameter>\n</｜DSML｜invoke>\n</｜DSML｜function_calls>';
  const HARMONY = `<|channel|>analysis<|message|>${write("draft")}<|end|><|start|>assistant<|channel|>commentary to=functions.write <|constrain|>json<|message|>{"content":"a<b"}<|call|>`;

  test.each([DSML, HARMONY])("is converted where that is certain: %j", async (reply) => {
    const { agent, written } = scribe({ replies: [reply, "Done."] });
    expect(await agent.run()).toMatchObject({ answer: "Done." });
    expect(written).toEqual(["a<b"]);
  });

  test.each([DSML, HARMONY])("is read the same however it is cut into pieces: %j", (reply) => {
    const calls = (size) => {
      const scanner = new Scanner((name) => name === "write");
      const pieces = reply.match(new RegExp(`.{1,${size}}`, "gs")).flatMap((chunk) => scanner.push(chunk));
      return [...pieces, ...scanner.end()].filter(({ type }) => type !== "text");
    };
    fc.assert(fc.property(fc.integer({ min: 1, max: 40 }), (size) => void expect(calls(size)).toEqual(calls(1000))));
  });

  test("gives its final channel alone as the answer", async () => {
    const reply =
      "<|channel|>analysis<|message|>Hmm.<|end|><|start|>assistant<|channel|>final<|message|>Four.<|return|>";
    expect(await scribe({ replies: [reply] }).agent.run()).toMatchObject({ answer: "Four." });
  });

  test.each(
    [
      '<|tool_call_begin|>functions.write:0<|tool_call_argument_begin|>{"content":"a"}<|tool_call_end|>',
      'On it.<｜tool▁call▁begin｜>function<｜tool▁sep｜>shell\n{"cmd":"ls"}',
      '<|channel|>commentary to=container.exec <|message|>{"cmd":["ls"]}',
      '<｜DSML｜invoke name="write">\n<｜DSML｜parameter name="content">a',
      '<|START_ACTION|>[{"tool_name":"write","parameters":{"content":"a"}}]<|END_ACTION|>',
      'Action: write\nAction Input: {"content": "a"}',
      'On it. [TOOL_CALLS]shell[ARGS]{"cmd":"ls"}',
      '{"name": "write", "arguments": {"content": "a"}}',
      [
        { type: "text", text: "On it." },
        { ...END, unfinished: true, detail: "MALFORMED_FUNCTION_CALL" },
      ],
    ].map((reply) => [reply]),
  )("is never the answer, however often it comes: %j", async (reply) => {
    const { agent, written } = scribe({ replies: Array(12).fill(reply) });
    expect(await agent.run()).toMatchObject({ status: "stuck" });
    expect(written).toEqual([]);
  });
});

test("a refusal is reported in the provider's words", async () => {
  const { agent } = scribe({ replies: [[{ type: "end", reason: "refusal", detail: "cyber: It asks for malware" }]] });
  await expect(agent.run()).rejects.toThrow("declined to answer (cyber: It asks for malware)");
});

test("a cost limit counts hidden reasoning, though the model writes on past a call that ends its reply", async () => {
  const runOn = Array(100).fill({ type: "text", text: "And then it printed a line. " });
  const usage = { type: "usage", usage: { input: 100, output: 21_000, cacheRead: 0, cacheWrite: 0 } };
  const reply = [{ type: "reasoning", text: "Hmm." }, { type: "text", text: write("a") }, ...runOn, usage, END];
  const info = { prices: { input: 1, output: 10, cacheRead: 1, cacheWrite: 1 } };
  const { agent } = scribe({ replies: [reply, reply], info, maxCost: 0.2 }, true);
  expect(await agent.run()).toMatchObject({ steps: 1, usage: { output: 21_000 } });
});
