import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Deltas } from "../../src/models/wires/chat/deltas.js";
import { read, replyTo, served, WIRES } from "./support.js";

describe.each(WIRES)("in the %s format", (wire) => {
  test("text arrives whole, and reasoning apart from it", async () => {
    const plan = { text: "Grüße, 世界 🙂\r\n<a>&amp;</a>", reasoning: "<terminal>no</terminal>" };
    expect(await replyTo(wire, { ...plan, chunkSize: 3 })).toMatchObject({ ...plan, end: "complete" });
  });

  test("each token is counted once", async () => {
    const usage = { input: 100, output: 20, cacheRead: 3000, cacheWrite: 400 };
    expect((await replyTo(wire, { text: "Hi", usage })).usage).toEqual(usage);
  });

  test.each(["length", "refusal"])("a reply that stops for %s says so", async (stop) => {
    expect((await replyTo(wire, { text: "Half", stop })).end).toBe(stop);
  });

  test("native calls are gathered from their pieces", async () => {
    const calls = [
      { name: "read_file", arguments: { name: "a.txt" } },
      { name: "clock", arguments: "" },
    ];
    expect((await replyTo(wire, { calls, chunkSize: 2 })).calls).toEqual([
      ["read_file", '{"name":"a.txt"}'],
      ["clock", "{}"],
    ]);
  });

  test("a native call that the output limit cut is left out", async () => {
    const calls = [
      { name: "todo", arguments: { add: "x" } },
      { name: "set_file", arguments: '{"content":"half' },
    ];
    expect(await replyTo(wire, { calls, stop: "length" })).toMatchObject({
      calls: [["todo", '{"add":"x"}']],
      end: "length",
    });
  });

  test("one connection serves request after request", async () => {
    const { server, model } = await served(wire, () => "Hi");
    for (let count = 0; count < 3; count++) expect((await read(model)).text).toBe("Hi");
    expect(server.connections).toBe(1);
  });
});

describe("compatible servers", () => {
  const chunk = (delta, finish_reason = null) => ({ choices: [{ delta, finish_reason }] });
  const stop = chunk({}, "stop");
  const streamed = (...events) => replyTo("chat", { events });

  test.each([
    ["reasoning", { reasoning: "Hmm" }],
    ["reasoning_details", { reasoning_details: [{ text: "Hm" }, { summary: "m" }] }],
    ["two fields at once", { reasoning: "Hmm", reasoning_details: [{ text: "Hmm" }] }],
    ["content parts", { content: [{ type: "thinking", thinking: [{ text: "Hmm" }] }] }],
  ])("may send reasoning in %s", async (_, delta) => {
    expect(await streamed(chunk(delta), chunk({ content: "Hi" }), stop)).toMatchObject({
      reasoning: "Hmm",
      text: "Hi",
    });
  });

  test.each([1, 5, 40])("may send the whole text so far, growing by %i", async (chunkSize) => {
    const text = "The sum was wrong, and the sum is now right. The tests pass.";
    expect((await replyTo("chat", { text, chunkSize, cumulative: true })).text).toBe(text);
  });

  test("may report the cost, with the upstream's part for the user's own key", async () => {
    expect((await replyTo("chat", { text: "Hi", usage: { cost: 0.25 } })).usage.cost).toBe(0.25);
    const usage = { cost: 0.25, is_byok: true, cost_details: { upstream_inference_cost: 1 } };
    expect((await streamed(stop, { usage })).usage.cost).toBe(1.25);
  });

  test.each([
    ["DeepSeek", { usage: { prompt_tokens: 10, completion_tokens: 5, prompt_cache_hit_tokens: 4 } }, 6, 4],
    ["Groq", { x_groq: { usage: { prompt_tokens: 10, completion_tokens: 5 } } }, 10, 0],
    ["Gemini", { usage: { prompt_tokens: 10, completion_tokens: 1, total_tokens: 15 } }, 10, 0],
  ])("may report usage as %s does", async (_, figures, input, cacheRead) => {
    expect((await streamed(stop, figures)).usage).toEqual({ input, output: 5, cacheRead, cacheWrite: 0 });
  });

  test("may close with figures and no finish reason", async () => {
    const closing = { choices: [], usage: { prompt_tokens: 1, completion_tokens: 1 } };
    expect((await streamed(chunk({ content: "Hi" }), closing)).end).toBe("complete");
  });

  test("may number every call 0, and send arguments as an object", async () => {
    const call = (id, name) => chunk({ tool_calls: [{ index: 0, id, function: { name, arguments: { id } } }] });
    expect((await streamed(call("a", "one"), call("b", "two"), stop)).calls).toEqual([
      ["one", '{"id":"a"}'],
      ["two", '{"id":"b"}'],
    ]);
  });

  test("may give calls neither an id nor an index", async () => {
    const call = (name) => chunk({ tool_calls: [{ id: "", function: { name, arguments: "{}" } }] });
    expect((await streamed(call("one"), call("two"), stop)).calls).toEqual([
      ["one", "{}"],
      ["two", "{}"],
    ]);
  });

  test.each([
    ["a new id", (at) => ({ id: `id${at}`, name: at === 0 ? "one" : undefined })],
    ["the name again", () => ({ id: "id", name: "one" })],
  ])("may give each piece of a call %s", async (_, labels) => {
    const pieces = ['{"a":', "{}", "}"].map((text, at) => {
      const { id, name } = labels(at);
      return chunk({ tool_calls: [{ index: 0, id, function: { name, arguments: text } }] });
    });
    expect((await streamed(...pieces, stop)).calls).toEqual([["one", '{"a":{}}']]);
  });

  test("may refuse in a field of its own", async () => {
    expect(await streamed(chunk({ refusal: "No." }), stop)).toMatchObject({ text: "No.", end: "refusal" });
  });
});

test("deltas that repeat are not taken for the whole text so far", () => {
  const run = fc.tuple(
    fc.constantFrom("=", "ha", " ", "\n"),
    fc.array(fc.integer({ min: 1, max: 20 }), { maxLength: 9 }),
  );
  fc.assert(
    fc.property(run, fc.constantFrom("", "End."), ([unit, counts], last) => {
      const pieces = [...counts.map((count) => unit.repeat(count)), last];
      const deltas = new Deltas();
      expect(pieces.map((piece) => deltas.next(piece)).join("") + deltas.rest()).toBe(pieces.join(""));
    }),
    { seed: 1 },
  );
});

describe("how a reply finishes", () => {
  test.each([
    [{ finish_reason: "STOP" }, { end: "complete", unfinished: undefined }],
    [{ finish_reason: "function_call_filter: MALFORMED_FUNCTION_CALL" }, { unfinished: true }],
    [{ finish_reason: "stop", native_finish_reason: "MALFORMED_FUNCTION_CALL" }, { unfinished: true }],
    [{ finish_reason: "something_new" }, { unfinished: true, detail: "something_new" }],
    [{ finish_reason: "tool_calls" }, { unfinished: true }],
    [{ finish_reason: "RECITATION" }, { end: "refusal", detail: "RECITATION" }],
  ])("%j, with no call, gives %j", async (finish, end) => {
    expect(await replyTo("chat", { events: [{ choices: [{ delta: { content: "Hi" }, ...finish }] }] })).toMatchObject(
      end,
    );
  });

  test.each([
    [{ stop_reason: "pause_turn" }, { unfinished: true }],
    [
      { stop_reason: "refusal", stop_details: { category: "cyber", explanation: "No." } },
      { end: "refusal", detail: "cyber: No." },
    ],
  ])("Anthropic's %j gives %j", async (delta, end) => {
    expect(await replyTo("messages", { events: [{ type: "message_delta", delta }] })).toMatchObject(end);
  });
});

describe.each([true, false])("in the Responses API, when an item's start is announced: %s,", (announced) => {
  const message = (phase, delta) => [
    ...(announced ? [{ type: "response.output_item.added", item: { type: "message", phase } }] : []),
    { type: "response.output_text.delta", delta },
    { type: "response.output_item.done", item: { type: "message", phase } },
  ];
  const completed = { type: "response.completed", response: {} };

  test("commentary alone is no answer", async () => {
    const reply = await replyTo("responses", { events: [...message("commentary", "Looking."), completed] });
    expect(reply).toMatchObject({ text: "Looking.\n", unfinished: true });
  });

  test("commentary is no part of the answer after it", async () => {
    const events = [...message("commentary", "Looking."), ...message("final_answer", "Four."), completed];
    expect(await replyTo("responses", { events })).toMatchObject({
      text: "Four.",
      reasoning: "Looking.\n",
      unfinished: undefined,
    });
  });

  test("a failed response names its cause", async () => {
    const failed = {
      type: "response.failed",
      response: { error: { code: "context_length_exceeded", message: "Too much" } },
    };
    const { error } = await replyTo("responses", { events: [...message(null, "A"), failed] });
    expect(error).toMatchObject({ kind: "too_long", message: expect.stringContaining("Too much") });
  });
});
