import { getEventListeners, once } from "node:events";
import { createServer } from "node:http";
import { brotliCompressSync, deflateSync, gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { createModel } from "../../src/models/create-model.js";
import { ModelError } from "../../src/models/model.js";
import { KEY, REQUEST, read, replyTo, served, WIRES } from "./support.js";

const ANSWERS = [
  [429, "Rate limit reached: too many tokens per minute", "transient", /answered 429: Rate limit/],
  [429, "Too many tokens, please wait before trying again.", "transient", /please wait/],
  [429, "Tokens per minute limit exceeded - too many tokens processed.", "transient", /per minute/],
  [429, "Request too large for some-model on tokens per min", "too_long", /Lower budget/],
  [400, "Range of input length should be [1, 30720]", "too_long", /Lower budget/],
  [400, "Your request exceeded model token limit: 8192", "too_long", /Lower budget/],
  [400, "The prompt is longer than the maximum model length of 4096", "too_long", /Lower budget/],
  [422, "`inputs` tokens + `max_new_tokens` must be <= 8192", "too_long", /Lower budget/],
  [400, "Failed to call a function (tool_use_failed)", "transient", /Switching to native/],
  [500, "Oops", "transient", /answered 500: Oops/],
  [529, "Overloaded", "transient", /Overloaded/],
  [408, "Timed out", "transient", /408/],
  [400, "prompt is too long: 210000 tokens > 200000 maximum", "too_long", /Lower budget/],
  [400, "This model's maximum context length is 8192 tokens", "too_long", /context_window/],
  [400, "the request exceeds the available context size", "too_long", /Lower budget/],
  [413, "Payload", "too_long", /Lower budget/],
  [401, "No", "fatal", /Check the key in API_KEY/],
  [400, "API key not valid", "fatal", /Check the key in API_KEY/],
  [403, "Forbidden", "fatal", /may use "some-model"/],
  [402, "Pay", "fatal", /credit or quota is spent/],
  [400, "Your credit balance is too low", "fatal", /credit or quota is spent/],
  [429, "insufficient_quota", "fatal", /credit or quota is spent/],
  [429, "Rate limit reached on tokens per day", "fatal", /credit or quota is spent/],
  [404, "model: some-model", "fatal", /model "some-model" exists/],
  [400, "some-model is not a valid model ID", "fatal", /model "some-model" exists/],
  [400, "Unknown parameter reasoning_effort", "fatal", /unset effort/],
  [400, "max_tokens is too large", "fatal", /max_output_tokens/],
  [400, "Tool choice is none, but model called a tool", "transient", /Switching to native/],
  [400, "This model does not support image input", "fatal", /Close the image/],
  [301, "Moved", "fatal", /Redirects are not followed/],
  [422, "Odd", "fatal", /Odd\. Check model, provider and base_url/],
];

describe.each(WIRES)("in the %s format", (wire) => {
  test.each(ANSWERS)("%i %s is %s, after one attempt", async (status, message, kind, words) => {
    const { server, model } = await served(wire, () => ({ status, message }));
    const { error } = await read(model);
    expect(error).toBeInstanceOf(ModelError);
    expect(error).toMatchObject({ kind, message: expect.stringMatching(words) });
    expect(server.requests).toHaveLength(1);
  });

  test.each([
    [{ "retry-after": "7" }, 7000],
    [{ "retry-after": "7", "retry-after-ms": "250" }, 250],
    [{ "retry-after": "Wed, 21 Oct 2015 07:28:00 GMT" }, 0],
    [{}, undefined],
  ])("the wait in %j is passed on", async (headers, wait) => {
    expect((await replyTo(wire, { status: 429, headers })).error.retryAfterMs).toBe(wait);
  });

  test.each([
    ["Quota exceeded. Please retry in 35.2s.", 35_200],
    ["Please try again in 1m2.5s.", 62_500],
    ["Please retry after 9 seconds.", 9000],
    ["Please try again in 20ms.", undefined],
  ])("the wait named in %j is passed on", async (message, wait) => {
    expect((await replyTo(wire, { status: 429, message })).error.retryAfterMs).toBe(wait);
  });

  test.each(["reset", "silence"])("a finished reply is whole, though %s follows it", async (fault) => {
    const events = {
      chat: [{ choices: [{ delta: { content: "Hi" }, finish_reason: "stop" }] }],
      messages: [
        { type: "content_block_delta", index: 0, delta: { type: "text_delta", text: "Hi" } },
        { type: "message_delta", delta: { stop_reason: "end_turn" } },
      ],
      responses: [
        { type: "response.output_text.delta", delta: "Hi" },
        { type: "response.completed", response: {} },
      ],
    }[wire];
    const { server, model } = await served(wire, [{ events, fault }]);
    expect(await read(model)).toMatchObject({ text: "Hi", end: "complete", error: undefined });
    await server.requests[0].closed;
  });

  test.each(
    [
      { detail: "Out of memory" },
      [{ error: { message: "Out of memory" } }],
      { error: { message: "Provider returned error", metadata: { raw: "Out of memory" } } },
      "Out of memory",
    ].map((body) => [body]),
  )("the cause is found in %j", async (body) => {
    expect((await replyTo(wire, { status: 500, body })).error.message).toContain("Out of memory");
  });

  test("a message is one short line without the key or control characters", async () => {
    const { error } = await replyTo(wire, { status: 401, message: `Bad ${KEY}\n\u001b[2J${"x".repeat(5000)}` });
    expect(error.message).toMatch(/^[^\p{Cc}]{1,520}$/u);
    expect(error.message).toContain("Bad [key]");
  });

  test.each(["error", "reset"])("a mid-stream %s is transient", async (fault) => {
    expect(await replyTo(wire, { text: "Half", fault })).toMatchObject({
      error: { kind: "transient" },
      end: undefined,
    });
  });

  test("a stream that stops early has no end, and gives no native call", async () => {
    const reply = await replyTo(wire, { text: "Half", calls: [{ name: "a", arguments: {} }], fault: "early-end" });
    expect(reply).toMatchObject({ text: "Half", calls: [], end: undefined });
  });

  test("a web page in place of the API points to base_url", async () => {
    const { error } = await replyTo(wire, { status: 200, body: "<html>", headers: { "content-type": "text/html" } });
    expect(error).toMatchObject({ kind: "fatal", message: expect.stringMatching(/web page\. Set base_url/) });
  });

  test("an error under 200, with no stream, is judged like any other", async () => {
    const { error } = await replyTo(wire, { status: 200, message: "Insufficient credits" });
    expect(error).toMatchObject({ kind: "fatal", message: expect.stringMatching(/Insufficient credits/) });
  });

  test("a server that does not stream is named as the cause", async () => {
    const { error } = await replyTo(wire, { status: 200, body: { choices: [{ message: { content: "Hi" } }] } });
    expect(error).toMatchObject({ kind: "fatal", message: expect.stringMatching(/does not stream/) });
  });

  test("a stream that is labelled as JSON is read all the same", async () => {
    const reply = await replyTo(wire, { text: "Hi", headers: { "content-type": "application/json" } });
    expect(reply).toMatchObject({ text: "Hi", end: "complete" });
  });

  test.each(["<html>Access denied</html>", { error: { message: "Blocked by the firewall" } }])(
    "a 403 with %j is put down to the network, not to the key",
    async (body) => {
      const { error } = await replyTo(wire, { status: 403, body });
      expect(error.message).toMatch(/(Access denied|Blocked by).*A proxy, a firewall/);
      expect(error.message).not.toContain("Check the key");
    },
  );

  test("a server that is not running is named", async () => {
    const { server, model } = await served(wire, []);
    await server.close();
    expect((await read(model)).error.message).toMatch(/127\.0\.0\.1:\d+ failed: .*ECONNREFUSED.*server is running/);
  });

  test.each(["silence", "keep-alives"])("an abort during %s throws its reason and hangs up", async (fault) => {
    const { server, model } = await served(wire, [{ text: "Half", fault }]);
    const stop = new AbortController();
    const reason = new Error("Too slow");
    const reading = (async () => {
      for await (const event of model.stream(REQUEST, stop.signal)) {
        if (event.text) setImmediate(() => stop.abort(reason));
      }
    })();
    await expect(reading).rejects.toBe(reason);
    await server.requests[0].closed;
  });

  test("an abort while a whole response lies unread raises no stray error", async () => {
    const { server, model } = await served(wire, () => "word ".repeat(40));
    for (let count = 0; count < 3; count++) {
      const stop = new AbortController();
      const reading = (async () => {
        for await (const event of model.stream(REQUEST, stop.signal)) if (event.text) stop.abort();
      })();
      await expect(reading).rejects.toMatchObject({ name: "AbortError" });
      await server.requests[count].closed;
    }
    expect((await read(model)).end).toBe("complete");
  });

  test("a reader that leaves early hangs up, and leaves no listener on its signal", async () => {
    const { server, model } = await served(wire, [{ text: "Half", fault: "silence" }]);
    const { signal } = new AbortController();
    for await (const event of model.stream(REQUEST, signal)) if (event.text) break;
    await server.requests[0].closed;
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });
});

test.each([
  [{ error: { code: 502, message: "Upstream failed" } }, "transient"],
  [{ choices: [{ error: { code: 402, message: "Pay" } }] }, "fatal"],
  [{ choices: [{ delta: {}, finish_reason: "error" }] }, "transient"],
])("OpenRouter's mid-stream %j is %s", async (event, kind) => {
  expect((await replyTo("chat", { events: [event] })).error.kind).toBe(kind);
});

test.each([
  ["gzip", gzipSync],
  ["deflate", deflateSync],
  ["br", brotliCompressSync],
])("a stream and an error in %s are read", async (encoding, compress) => {
  const answers = [
    [200, 'data: {"choices":[{"delta":{"content":"Hi"},"finish_reason":"stop"}]}\n\n'],
    [500, '{"error":{"message":"Out of memory"}}'],
  ];
  const server = createServer((_, response) => {
    const [status, text] = answers.shift();
    response.writeHead(status, { "content-encoding": encoding, connection: "close" }).end(compress(text));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const model = createModel({ wire: "chat", model: "m", baseUrl: `http://127.0.0.1:${server.address().port}` });
  expect(await read(model)).toMatchObject({ text: "Hi", end: "complete" });
  expect((await read(model)).error.message).toContain("Out of memory");
});
