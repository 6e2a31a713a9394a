import { describe, expect, onTestFinished, test, vi } from "vitest";
import { modelFromSettings } from "../../src/models/create-model.js";
import { Settings } from "../../src/settings/settings.js";
import { KEY, read, sent, serve, served, WIRES } from "./support.js";

const text = (text, cache = undefined) => ({ type: "text", text, cache });
const blocks = [text("Task. "), text("Past. ", true), text("Now.")];
const image = { type: "image", mediaType: "image/png", data: "AAAA" };
const tools = [{ name: "clock", description: "Tells the time.", parameters: { type: "object", properties: {} } }];
const MARK = { cache_control: { type: "ephemeral" } };
const MARKED = [text("Task. "), { ...text("Past. "), ...MARK }, text("Now.")];

describe("the Messages API", () => {
  test("gets one system prompt, one user message, cache marks and no sampling parameters", async () => {
    expect(await sent("messages", { blocks })).toEqual({
      model: "some-model",
      stream: true,
      max_tokens: 32_000,
      system: [{ ...text("Be brief."), ...MARK }],
      messages: [{ role: "user", content: MARKED }],
    });
  });

  test("gets effort, the output limit, tools and images", async () => {
    const request = { blocks: [image], tools, effort: "low", maxOutputTokens: 99 };
    expect(await sent("messages", request, { model: "claude-sonnet-5-5" })).toMatchObject({
      max_tokens: 99,
      thinking: { type: "adaptive", display: "summarized" },
      output_config: { effort: "low" },
      tools: [{ name: "clock", description: "Tells the time.", input_schema: tools[0].parameters }],
      messages: [{ content: [{ type: "image", source: { type: "base64", media_type: "image/png", data: "AAAA" } }] }],
    });
  });

  test("gets no blank block, while the text and its mark stay", async () => {
    const { messages } = await sent("messages", { blocks: [text("A"), text("\n", true), text("B")] });
    expect(messages[0].content).toEqual([{ ...text("A"), ...MARK }, text("\nB")]);
  });
});

describe("chat completions", () => {
  test("get plain text and nothing that a simple server could refuse", async () => {
    expect(await sent("chat", { blocks })).toEqual({
      model: "some-model",
      stream: true,
      stream_options: { include_usage: true },
      messages: [
        { role: "system", content: "Be brief." },
        { role: "user", content: "Task. Past. Now." },
      ],
    });
  });

  test("get effort, tools and images", async () => {
    const body = await sent("chat", { blocks: [image], tools, effort: "high" });
    expect(body).toMatchObject({ reasoning_effort: "high", tools: [{ type: "function", function: tools[0] }] });
    expect(body.messages[1].content).toEqual([{ type: "image_url", image_url: { url: "data:image/png;base64,AAAA" } }]);
  });

  test.each([
    ["openai", "max_completion_tokens"],
    ["ollama", "max_tokens"],
  ])("give %s the output limit as %s", async (provider, field) => {
    const body = await sent("chat", { maxOutputTokens: 99 }, { provider });
    expect(Object.entries(body).filter(([name]) => name.startsWith("max_"))).toEqual([[field, 99]]);
  });

  test("carry routing, effort and Claude's cache marks through OpenRouter", async () => {
    const endpoint = { provider: "openrouter", model: "anthropic/claude-sonnet-5.5", route: ["Groq", "Cerebras"] };
    const body = await sent("chat", { blocks, effort: "low" }, endpoint);
    expect(body).toMatchObject({ provider: { order: ["Groq", "Cerebras"] }, reasoning: { effort: "low" } });
    expect(body.messages.map(({ content }) => content)).toEqual([[{ ...text("Be brief."), ...MARK }], MARKED]);
  });

  test("mark the stable blocks, and not the changing end, for OpenAI's models that charge for cache writes", async () => {
    const body = await sent("chat", { blocks }, { provider: "openai", model: "gpt-6.2-sol" });
    expect(body.prompt_cache_options).toEqual({ mode: "explicit" });
    expect(body.messages[1].content.map((part) => "prompt_cache_breakpoint" in part)).toEqual([true, true, false]);
  });
});

describe("the Responses API", () => {
  test("gets a stateless request, with breakpoints, a cache key and tools that may have optional parameters", async () => {
    const part = (text) => ({ type: "input_text", text, prompt_cache_breakpoint: { mode: "explicit" } });
    const request = { blocks: [...blocks, image], tools, effort: "low", maxOutputTokens: 99 };
    const last = [
      { type: "input_text", text: "Now." },
      { type: "input_image", image_url: "data:image/png;base64,AAAA", detail: "auto" },
    ];
    expect(await sent("chat", request, { model: "gpt-6.2-sol" })).toEqual({
      model: "gpt-6.2-sol",
      stream: true,
      store: false,
      max_output_tokens: 99,
      reasoning: { effort: "low", summary: "auto" },
      prompt_cache_key: expect.stringMatching(/^.{8,64}$/),
      prompt_cache_options: { mode: "explicit" },
      tools: [{ type: "function", ...tools[0], strict: false }],
      input: [
        { role: "system", content: [part("Be brief.")] },
        { role: "user", content: [part("Task. "), part("Past. "), ...last] },
      ],
    });
  });

  test.each([
    ["gpt-5.5-pro", undefined, "openai", "responses"],
    ["azure/gpt-5.3-codex", undefined, undefined, "responses"],
    ["gpt-6.2-sol", undefined, "openai", "chat"],
    ["gpt-4o", tools, "openai", "chat"],
    ["my-codex-pro", tools, "openai", "chat"],
    ["openai/gpt-5.5-pro", tools, "openrouter", "chat"],
  ])("is used only where it is needed: %s", async (model, tools, provider, wire) => {
    const { server, model: client } = await served("chat", ["Hi"], { model, provider });
    await read(client, { tools });
    expect(server.requests[0].wire).toBe(wire);
  });
});

test.each(["gpt-6.2-sol", "azure/gpt-5.6-luna", "gpt-7"])(
  "%s behind any gateway gets breakpoints and one cache key",
  async (name) => {
    const { server, model } = await served("chat", () => "Hi", { model: name });
    await read(model, { blocks });
    await read(model);
    const [first, second] = server.requests.map(({ body }) => body);
    expect(first.messages[1].content[1].prompt_cache_breakpoint).toEqual({ mode: "explicit" });
    expect(first.prompt_cache_key).toMatch(/^jeeves-/);
    expect(second.prompt_cache_key).toBe(first.prompt_cache_key);
  },
);

test("a Messages gateway gets the key in x-api-key too", async () => {
  const { server, model } = await served("messages", ["Hi"]);
  await read(model);
  expect(server.requests[0].headers["x-api-key"]).toBe(KEY);
});

test.each([
  ["gpt-6.2-sol", "max", "max"],
  ["gpt-6.2-sol", "none", "low"],
  ["gpt-5.1", "xhigh", "high"],
  ["deepseek-v4-pro", "low", "high"],
  ["gpt-4o", "high", undefined],
  ["some-model", "xhigh", "xhigh"],
])("%s, asked for the effort %s, gets %s", async (model, effort, level) => {
  const server = await serve(["Hi"]);
  await read(modelFromSettings({ base_url: server.url, model, effort, prices: {} }, {}));
  expect(server.requests[0].body.reasoning_effort).toBe(level);
});

describe.each(WIRES)("in the %s format", (wire) => {
  test("half a surrogate pair is replaced, and a blind model gets no image", async () => {
    const body = JSON.stringify(await sent(wire, { blocks: [text("a\ud83d 🙂"), image] }, {}, { images: false }));
    expect(body).toContain("a\uFFFD 🙂");
    expect(body).not.toContain("AAAA");
  });

  test.each([KEY, undefined])("the key %s is sent, and none from the process's variables", async (apiKey) => {
    onTestFinished(() => void vi.unstubAllEnvs());
    for (const name of ["ANTHROPIC_API_KEY", "ANTHROPIC_AUTH_TOKEN", "OPENAI_API_KEY", "OPENAI_ORG_ID"]) {
      vi.stubEnv(name, "ambient");
    }
    vi.stubEnv("OPENAI_CUSTOM_HEADERS", "x-secret: ambient");
    const { server, model } = await served(wire, ["Hi"], { apiKey });
    expect((await read(model)).text).toBe("Hi");
    const [{ headers }] = server.requests;
    expect(headers.authorization).toBe(apiKey && `Bearer ${apiKey}`);
    expect(JSON.stringify(headers)).not.toContain("ambient");
  });

  test("base_url may be the API's whole address, with a query", async () => {
    const server = await serve(["Hi"]);
    const path = `/v1/${wire === "chat" ? "chat/completions" : wire}?api-version=7`;
    const settings = new Settings();
    settings.override({ base_url: server.origin + path, provider: wire === "messages" ? "anthropic" : "openai" });
    if (wire === "responses") settings.override({ model: "gpt-5.3-codex" });
    await read(modelFromSettings(settings.values, {}));
    expect(server.requests.map((request) => request.path)).toEqual([path]);
  });
});
