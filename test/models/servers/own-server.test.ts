import { once } from "node:events";
import { createServer } from "node:http";
import { describe, expect, onTestFinished, test } from "vitest";
import { createModel } from "../../../src/models/create-model.js";
import { call } from "../../support/agent.js";
import { agentOn, read, serve } from "../support.js";

const on = (server, options = {}, settings = {}) =>
  agentOn(server, { base_url: server.url, model: "m", ...settings }, {}, options);
const LONG = Array.from({ length: 900 }, (_, line) => `Rule ${line * 7} holds here.`).join("\n");

function ollama(context_length, more = {}) {
  let models = [];
  return {
    "/api/ps": () => ({ models }),
    "/api/show": { capabilities: ["completion", "tools"], model_info: { "llama.context_length": 131_072 } },
    "/api/generate": () => {
      models = [{ name: "m:latest", context_length }];
      return { done: true };
    },
    ...more,
  };
}

describe("the real context size", () => {
  const studio = {
    models: [
      { key: "m", max_context_length: 131_072, loaded_instances: [{ id: "m", config: { context_length: 8000 } }] },
    ],
  };

  test.each([
    ["Ollama, which has to load the model first", ollama(8000)],
    [
      "an Ollama that says it only in the model's parameters",
      ollama(0, { "/api/show": { parameters: "num_ctx   8000" } }),
    ],
    ["llama.cpp", { "/props": { default_generation_settings: { n_ctx: 8000 } } }],
    [
      "llama.cpp's list",
      { "/v1/models": { data: [{ id: "other.gguf", meta: { n_ctx: 8000, n_ctx_train: 131_072 } }] } },
    ],
    ["LM Studio", { "/api/v1/models": studio }],
    [
      "vLLM",
      {
        "/v1/models": {
          data: [
            { id: "big", max_model_len: 99_000 },
            { id: "m", max_model_len: 8000 },
          ],
        },
      },
    ],
  ])("is learnt from %s, before the first prompt", async (_, pages) => {
    const { agent, events } = on(await serve(["Done."], pages));
    await agent.run();
    expect(events.find(({ type }) => type === "step_start").budget).toBe(6000);
  });

  test("is told, with the way to raise it, when it is small", async () => {
    const { agent, said } = on(await serve(["Done."], ollama(4096)));
    await agent.run();
    expect(said()).toMatch(/only 4096 tokens.*OLLAMA_CONTEXT_LENGTH/);
  });

  test.each([{}, { "/v1/models": { data: [null, { id: 7 }] }, "/props": [], "/api/ps": "odd" }])(
    "stays unknown, at no harm, where the server answers %j",
    async (pages) => {
      const { agent, client } = on(await serve(["Done."], pages));
      expect(await agent.run()).toMatchObject({ answer: "Done." });
      expect(client.info.contextWindow).toBeUndefined();
    },
  );
});

describe("a prompt that the server cuts without a word", () => {
  const cutting = (size) => (request) => {
    const tokens = Math.ceil(request.prompt.length / 4);
    return { text: tokens > size ? "Nonsense." : "Done.", usage: { input: Math.min(tokens, size) } };
  };

  test.each([{}, { "/api/ps": { models: [{ name: "m", context_length: 32_768 }] } }])(
    "is noticed, and sent again smaller, with the pages %j",
    async (pages) => {
      const { agent, said } = on(await serve(cutting(2048), pages), { instructions: LONG, maxRetries: 2 });
      expect(await agent.run()).toMatchObject({ answer: "Done." });
      expect(said()).toContain("silently cut the prompt to 2048 tokens");
    },
  );

  test("stays small after a resume", async () => {
    const server = await serve(cutting(2048));
    const first = on(server, { instructions: LONG, maxRetries: 2 });
    await first.agent.run();
    const second = on(server, { instructions: LONG });
    second.agent.restore(first.agent.snapshot());
    second.agent.primeDirective = "And again.";
    expect(await second.agent.run()).toMatchObject({ answer: "Done." });
  });

  test("is reported even when a call has already run", async () => {
    const server = await serve([{ text: call("note", { text: "a" }), usage: { input: 2048 } }, "Done."]);
    const { agent, said } = on(server, { instructions: LONG });
    await agent.run();
    expect(said()).toContain("silently cut");
    expect(server.prompts[1].length).toBeLessThan(2048 * 4);
  });

  test.each([10, 1000])("is not suspected of a server that always reports %i tokens", async (input) => {
    const { agent } = on(await serve([{ text: "Done.", usage: { input } }]), { instructions: LONG });
    expect(await agent.run()).toMatchObject({ answer: "Done." });
  });
});

describe("a server that is still loading its model", () => {
  const LOADING = { status: 503, message: "Loading model" };

  test("is waited for, whatever max_retries is, and then asked for its size", async () => {
    const props = () => (server.requests.length < 9 ? 503 : { default_generation_settings: { n_ctx: 8000 } });
    const pages = { "/v1/models": () => (server.requests.length < 9 ? 503 : {}), "/props": props };
    const server = await serve([...Array(9).fill(LOADING), "Done."], pages);
    const { agent, client, events } = on(server);
    expect(await agent.run()).toMatchObject({ answer: "Done." });
    expect(client.info.contextWindow).toBe(8000);
    expect(events.filter(({ type }) => type === "retry")).toHaveLength(1);
  });

  test("is not one that has failed to", async () => {
    const { agent } = on(await serve(() => ({ status: 500, message: "error loading model: out of memory" })));
    await expect(agent.run()).rejects.toThrow(/out of memory.*after 1 attempt/);
  });

  test("is not waited for without end", async () => {
    const { agent } = on(await serve(() => LOADING), { firstTokenTimeoutMs: 1000, retryDelayMs: 100 });
    await expect(agent.run()).rejects.toThrow(/raise timeouts\.first_token/);
  });
});

test("a chat template without tools is named, and gets the tools in the prompt", async () => {
  const server = await serve(["Done."], { "/props": { chat_template_caps: { supports_tools: false } } });
  const { agent, said } = on(server, { nativeTools: true });
  await agent.run();
  expect(said()).toContain("its chat template");
  expect(server.requests).toMatchObject([{ prompt: expect.stringContaining("<note>") }]);
  expect(server.requests[0].body.tools).toBeUndefined();
});

test.each(["content", "reasoning_content"])(
  "a model that repeats itself without end in %s is cut off",
  async (field) => {
    const chunk = `data: ${JSON.stringify({ choices: [{ delta: { [field]: "I will check the file again. ".repeat(5) } }] })}\n\n`;
    const server = createServer((_, response) => {
      const timer = setInterval(() => response.write(chunk), 2);
      response.on("close", () => clearInterval(timer));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    const { error } = await read(
      createModel({ wire: "chat", model: "m", baseUrl: `http://127.0.0.1:${server.address().port}` }),
    );
    expect(error.message).toContain("repeated itself without end");
  },
);
