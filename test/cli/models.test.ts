import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { hideSecrets, looksLikeKey } from "../../src/cli/input/secrets.js";
import { resolveEndpoint } from "../../src/models/endpoints/endpoint.js";
import { switchServer } from "../../src/models/endpoints/switching.js";
import { Settings } from "../../src/settings/settings.js";
import { serve } from "../models/support.js";
import { cli } from "../support/cli.js";

const savedBy = ({ configPath }) => JSON.parse(readFileSync(configPath, "utf8"));
const listing = (...ids) => ({ "/v1/models": { data: ids.map((id) => ({ id })) } });
const PLAIN = { env: { NO_COLOR: "1" } };

test("an application's BASE_URL gets neither the prompt nor a key", async () => {
  const [app, provider] = [await serve(() => "Wrong."), await serve(["Right."])];
  const env = { BASE_URL: app.url, API_KEY: "app", ANTHROPIC_API_KEY: "own", ANTHROPIC_BASE_URL: provider.origin };
  const { stdout, stderr } = await cli({ env }).run(["-p", "Hi"]);
  expect([stdout, app.connections]).toEqual(["Right.\n", 0]);
  expect(stderr).toContain("BASE_URL and API_KEY are ignored");
});

describe("switching", () => {
  const OWN = "http://gateway.invalid/v1";
  const CLAUDE = { api_key: "sk-ant-1", model: "claude-opus-5-5" };
  const PYTHON = { base_url: "https://openrouter.ai/api/v1", api_key: "sk-or-1", provider: "Groq", model: "a/b" };

  function endpointAfter(start, ...changes) {
    let values = { providers: {}, ...start };
    for (const change of changes) {
      const { choice = change, kept = {} } = switchServer(values, change, {}) ?? {};
      const providers = Object.entries({ ...values.providers, ...kept }).filter(([, entry]) => entry);
      values = { ...values, ...choice, providers: Object.fromEntries(providers) };
    }
    return resolveEndpoint(values, {});
  }

  test.each([
    [CLAUDE, { provider: "deepseek", api_key: "d" }, { provider: "anthropic" }],
    [CLAUDE, { api_key: "gsk_1" }, { provider: "anthropic" }],
    [CLAUDE, { provider: "ollama", model: "m" }, { provider: "Anthropic" }],
    [CLAUDE, { base_url: OWN, api_key: "k", model: "m" }, { provider: "anthropic", base_url: undefined }],
    [CLAUDE, { base_url: OWN, api_key: "k", model: "m" }, { provider: "anthropic" }],
    [{ provider: "deepseek", api_key: "d" }, { provider: "mistral", api_key: "m" }, { provider: "deepseek" }],
    [{ base_url: OWN, api_key: "k", model: "m" }, { provider: "groq", api_key: "gsk_1" }, { base_url: OWN }],
    [
      { provider: "anthropic", base_url: OWN, api_key: "k" },
      { provider: "openai", api_key: "o" },
      { provider: "anthropic" },
    ],
    [PYTHON, { provider: "anthropic", api_key: "sk-ant-1" }, { provider: "openrouter" }],
  ])("from %j by %j, and back by %j, loses nothing", (start, away, back) => {
    const there = endpointAfter(start, away);
    expect(there.apiKey).toBe(away.api_key);
    expect(there.model).not.toBe(endpointAfter(start).model);
    expect(endpointAfter(start, away, back)).toEqual(endpointAfter(start));
  });

  test.each([
    [PYTHON, { provider: "Cerebras" }, { provider: "openrouter", route: ["Cerebras"], apiKey: "sk-or-1" }],
    [{ api_key: "plain" }, { provider: "deepseek" }, { provider: "deepseek", apiKey: "plain" }],
    [
      { base_url: OWN, api_key: "k", model: "m" },
      { provider: "anthropic" },
      { wire: "messages", apiKey: "k", model: "m" },
    ],
    [CLAUDE, { base_url: OWN }, { baseUrl: OWN, apiKey: "sk-ant-1", model: CLAUDE.model }],
  ])("is not what %j with %j is", (start, change, endpoint) => {
    expect(endpointAfter(start, change)).toMatchObject(endpoint);
  });

  test("with /api keeps each server's key, and --provider uses a kept one without saving", async () => {
    const [first, second] = [await serve(() => "One."), await serve(() => "Two.")];
    const jeeves = cli({ config: { provider: "anthropic", base_url: first.url, api_key: "key-one", model: "m1" } });
    const lines = [
      `/api provider openai base_url ${second.url} api_key key-two model m2`,
      "a",
      "/api provider anthropic",
      "b",
    ];
    const { stdout } = await jeeves.run([], `${lines.join("\n")}\n/settings providers\n`);
    expect(stdout).not.toMatch(/key-(one|two)/);
    const saved = savedBy(jeeves);
    expect((await jeeves.run(["--provider", "openai", "-p", "c"])).stdout).toBe("Two.\n");
    expect(savedBy(jeeves)).toEqual(saved);
    const seen = ({ requests }) => requests.map(({ headers, body }) => `${headers.authorization} ${body.model}`);
    expect([seen(first), seen(second)]).toEqual([["Bearer key-one m1"], ["Bearer key-two m2", "Bearer key-two m2"]]);
  });

  test("with --provider never hands over the saved provider's key", async () => {
    const { code, stderr } = await cli({ config: { provider: "deepseek", api_key: "plain" } }).run([
      "--provider",
      "mistral",
      "-p",
      "Hi",
    ]);
    expect([code, stderr]).toEqual([2, expect.stringContaining("No API key is set for Mistral")]);
  });

  test("leaves a file that opens with every provider in it", () => {
    const settings = new Settings("test/fixtures/formats/settings-1-providers.json");
    expect([...settings.problems, ...settings.warnings]).toEqual([]);
    expect(endpointAfter(settings.values, { provider: "anthropic" })).toMatchObject({
      apiKey: "sk-ant-fixture",
      model: "claude-opus-5-5",
    });
  });
});

describe("--base-url with no model", () => {
  test("uses the server's only one, once it has loaded", async () => {
    let looks = 0;
    const server = await serve(["Hi."], {
      "/v1/models": () => (++looks < 3 ? 503 : { data: [{ id: "only" }, { id: "nomic-embed" }] }),
    });
    const { stdout, stderr } = await cli().run(["--base-url", server.url, "-p", "Hi"]);
    expect([stdout, server.requests[0].body.model]).toEqual(["Hi.\n", "only"]);
    expect(stderr).toContain("to load its model");
  });

  test("finds the API under /v1 when the address is a bare origin", async () => {
    const replies = ["<list_files></list_files>", "Hi."];
    const route = ({ path }) =>
      path.startsWith("/v1/") ? replies.shift() : { status: 404, body: "404 page not found" };
    const server = await serve(route, listing("only"));
    expect(await cli().run(["--base-url", server.origin, "-p", "Hi"])).toMatchObject({ code: 0, stdout: "Hi.\n" });
    expect(server.requests.map(({ path }) => path.split("/")[1])).toEqual(["chat", "v1", "v1"]);
  });

  test("names the choices where nobody can be asked", async () => {
    const server = await serve([], listing("one", "two"));
    expect(await cli().run(["--base-url", server.url, "-p", "Hi"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("has: one, two"),
    });
  });
});

describe("a server on this machine", () => {
  test("is offered at the first start, and works with no key", async () => {
    const server = await serve(["Hello there."], listing("one", "two"));
    const jeeves = cli({ env: { JEEVES_LOCAL_SERVERS: server.origin } });
    const terminal = jeeves.terminal([], PLAIN);
    await terminal.waitFor(/1\. .*running here with one and 1 more[\s\S]*^\?/m);
    terminal.send("1");
    await terminal.waitFor(/2\. two[\s\S]*^\?/m);
    terminal.send("2");
    await terminal.waitFor(/Ready\.[\s\S]*^>/m);
    terminal.send("Hi");
    await terminal.waitFor("Hello there.");
    expect(savedBy(jeeves)).toMatchObject({ base_url: server.url, model: "two" });
  });

  test("on an unusual port is left behind by a switch to a hosted provider", async () => {
    const server = await serve([], { "/v1/models": { data: [{ id: "tiny", owned_by: "llamacpp" }] } });
    const jeeves = cli({ env: { JEEVES_LOCAL_SERVERS: server.origin } });
    const terminal = jeeves.terminal([], PLAIN);
    await terminal.waitFor(/1\. llama\.cpp at [\s\S]*^\?/m);
    terminal.send("1");
    await terminal.waitFor(/Ready\./);
    await jeeves.run(["api", "provider", "anthropic"]);
    const { base_url, providers } = savedBy(jeeves);
    expect([base_url, Object.values(providers)]).toEqual([undefined, [{ provider: "llamacpp", base_url: server.url }]]);
  });

  test("serves its only model again after a switch away and back", async () => {
    const server = await serve(["Hello there."], listing("tiny"));
    const terminal = cli({ config: { provider: "llamacpp", base_url: server.url } }).terminal([], PLAIN);
    await terminal.waitFor(/^>/m);
    terminal.send("/api provider groq api_key gsk_1");
    await terminal.waitFor(/api\.groq\.com[\s\S]*^>/m);
    terminal.send("/api provider llamacpp");
    await terminal.waitFor(/for tiny\.[\s\S]*^>/m);
    terminal.send("Hi");
    await terminal.waitFor("Hello there.");
    expect(server.requests[0].body.model).toBe("tiny");
  });

  test("is only named to a headless run, which sends it no prompt", async () => {
    const server = await serve([], listing("one"));
    const { code, stderr } = await cli({ env: { JEEVES_LOCAL_SERVERS: server.url } }).run(["-p", "Hi"]);
    expect([code, server.requests]).toEqual([2, []]);
    expect(stderr).toContain(`--base-url ${server.url} --model NAME (one)`);
  });
});

test("/model searches the server's list, with prices and windows", async () => {
  const data = [
    { id: "gpt-4o" },
    { id: "acme/small", context_length: 64_000, pricing: { prompt: "0.0000002", completion: "0.000001" } },
  ];
  const server = await serve([], { "/v1/models": { data } });
  const jeeves = cli({ config: { base_url: server.url, model: "gpt-4o" } });
  const terminal = jeeves.terminal();
  await terminal.waitFor("gpt-4o");
  terminal.send("/model");
  expect(await terminal.waitFor("64,000 tokens · $0.2 in, $1 out")).toContain("128,000 tokens · $2.5 in, $10 out");
  terminal.type("small");
  await terminal.waitFor("as typed");
  terminal.send("");
  await terminal.waitFor("Saved to");
  expect(savedBy(jeeves).model).toBe("acme/small");
});

test("--effort and --native-tools reach the request, where no tool is described in XML", async () => {
  const load = (name) => ({ name: "load_tool", arguments: { name } });
  const server = await serve([{ calls: ["code", "web", "system", "agents"].map(load) }, "Done."]);
  const flags = ["--base-url", server.url, "--model", "m", "--effort", "xhigh", "--native-tools"];
  expect((await cli().run([...flags, "-p", "Hi"])).stdout).toBe("Done.\n");
  const { body, prompt } = server.requests[1];
  expect(body.reasoning_effort).toBe("xhigh");
  expect(body.tools.map((tool) => tool.function.name)).toContain("edit_symbol");
  expect(
    `${prompt}${JSON.stringify(body.tools)}`.match(/.{0,40}<\/?(?!prime_directive|request)\w+>.{0,40}/g),
  ).toBeNull();
});

test("Gemini's keys with a dot are hidden like the others", () => {
  const key = "AQ.Ab8RN6-dummy_0123456789.abc";
  expect(looksLikeKey(key)).toBe(true);
  expect(hideSecrets(`My key is ${key}. See the FAQ.Then ask.`)).toBe("My key is ••••. See the FAQ.Then ask.");
});
