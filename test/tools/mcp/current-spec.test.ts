import { fileURLToPath } from "node:url";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { ActiveCalls } from "../../../tools/mcp/active-calls.js";
import { readResult } from "../../../tools/mcp/result.js";
import { call } from "../../support/agent.js";
import { eventually } from "../terminal/support.js";
import { modernOverHttp } from "./hosted.js";
import { REFERENCE, shop, withServer } from "./support.js";

const MODERN = { command: process.execPath, args: [fileURLToPath(new URL("modern-server.js", import.meta.url))] };
const DOUBLE = call("shop__double", { n: 21 });

/** Calls a tool while a user gives `answers` in turn. */
async function answering(settings: object, tool: string, answers: (string | undefined)[]) {
  const asked = [];
  const ask = async (question) => answers[asked.push(question) - 1];
  const [{ text }] = await withServer(settings, { ask }).step(call(`shop__${tool}`));
  return { text, asked };
}

describe.each([
  ["stdio", async () => MODERN],
  ["HTTP", async () => ({ url: await modernOverHttp() })],
])("a server that speaks only the 2026-07-28 protocol, on %s", (_, settings) => {
  test("gives the model a summary and its structured content", async () => {
    const [result] = await withServer(await settings()).step(DOUBLE);
    expect(result).toMatchObject({ status: "ok", text: 'Doubled it.\n{"twice":42}' });
  });

  test("has its form filled in by the user, who is asked again after a wrong answer", async () => {
    const { text, asked } = await answering(await settings(), "book", [
      "0",
      "4",
      "Terrace",
      "wine, Cake",
      "-",
      "no",
      "-",
    ]);
    const content = { seats: 4, area: "out", extras: ["wine", "cake"], quiet: true };
    expect(JSON.parse(text)).toEqual({ action: "accept", content });
    expect(asked[1].text).toBe("The MCP server shop asks: Book a table\nThat does not fit: it must be >= 1.\nSeats");
    expect(asked[2].options).toEqual(["Inside", "Terrace", "Decline"]);
  });
});

test("a modern server's changed list is read again", async () => {
  const { step, agent } = withServer(MODERN);
  await step(call("shop__grow"));
  await eventually(() => agent.tools.get("shop__grown") !== undefined).toBe(true);
});

test("a server that fails on the question of its version is spoken to in the older protocol", async () => {
  const intercept = ({ headers }) => (headers.has("mcp-method") ? new Response("Oops", { status: 500 }) : undefined);
  const { step } = withServer({ url: await modernOverHttp({ legacy: "stateless", intercept }) });
  expect(await step(DOUBLE)).toMatchObject([{ status: "ok" }]);
});

describe("a server's question", () => {
  test.each([
    ["book", ["2", "Decline"], "decline"],
    ["book", [undefined], "cancel"],
    ["book", ["x", "y", "z", "2"], "cancel"],
    ["pay", ["I have done that"], "accept"],
    ["pay", ["Decline"], "decline"],
  ])("in %s, answered with %j, ends in %s and sends nothing else", async (tool, answers, action) => {
    expect(JSON.parse((await answering(MODERN, tool, answers)).text)).toEqual({ action });
  });

  test("stops the clock that times the server's silence", async () => {
    vi.useFakeTimers();
    onTestFinished(() => void vi.useRealTimers());
    const calls = new ActiveCalls("shop");
    const ask = () => new Promise((resolve) => setTimeout(resolve, 600_000, "Accept"));
    const { signal } = calls.start({ signal: new AbortController().signal, settings: {}, ask });
    const answer = calls.elicit({ message: "Sure?", requestedSchema: { type: "object", properties: {} } });
    await vi.advanceTimersByTimeAsync(650_000);
    expect([await answer, signal.aborted]).toEqual([{ action: "accept", content: {} }, false]);
    await vi.advanceTimersByTimeAsync(11_000);
    expect(signal.aborted).toBe(true);
  });

  test("reaches the user in the older protocol too", async () => {
    const { text } = await answering(REFERENCE, "trigger-elicitation-request", ["Ada", ...Array(20).fill("-")]);
    expect(text).toMatch(/"action": "accept".*"name": "Ada"/s);
  });
});

describe("an odd tool", () => {
  test("harms no other, and works itself", async () => {
    const { step } = withServer(shop("odd"));
    for (const name of ["look", "untyped", "bare"])
      expect(await step(call(`shop__${name}`))).toMatchObject([{ status: "ok" }]);
    expect((await step(call("shop__loose", { any: "x" })))[0].text).toContain('{"any":"x"}');
  });

  test("harms no other in the 2026 protocol", async () => {
    const edit = (text: string) => text.replace('"tools":[', '"tools":[{"name":"odd","inputSchema":{}},7,');
    const { step, agent } = withServer({ url: await modernOverHttp({ edit }) });
    expect(await step(DOUBLE)).toMatchObject([{ status: "ok" }]);
    expect(agent.tools.get("shop__odd")).toBeDefined();
  });
});

test.each([
  ['{ "a": 1 }', { a: 1 }, '{ "a": 1 }'],
  ["Hi", { result: "Hi" }, "Hi"],
  ["None found", [], "None found\n[]"],
  ["Count", 0, "Count\n0"],
])("the text %j with the structured content %j is shown as %j", (text, structuredContent, shown) => {
  expect(readResult({ content: [{ type: "text", text }], structuredContent }).text).toBe(shown);
});
