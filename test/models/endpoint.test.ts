import { describe, expect, test } from "vitest";
import { knownInfo } from "../../src/models/catalog/catalog.js";
import { modelFromSettings } from "../../src/models/create-model.js";
import {
  MissingKeyError,
  MissingModelError,
  resolveEndpoint,
  UnplacedKeyError,
} from "../../src/models/endpoints/endpoint.js";
import { PROVIDERS } from "../../src/models/endpoints/providers.js";
import { Settings } from "../../src/settings/settings.js";

const OPENROUTER = "https://openrouter.ai/api/v1";
const OWN = "http://models.invalid/v1";

test.each([
  [
    "Anthropic's variable gives the default model",
    {},
    { ANTHROPIC_API_KEY: "a", OPENAI_API_KEY: "o" },
    { wire: "messages", model: "claude-sonnet-5-5", baseUrl: "https://api.anthropic.com", apiKey: "a" },
  ],
  [
    "the model picks among several variables",
    { model: "gpt-4o" },
    { ANTHROPIC_API_KEY: "a", OPENAI_API_KEY: "o" },
    { wire: "chat", provider: "openai", apiKey: "o" },
  ],
  ["a key's prefix places it", { api_key: " gsk_1 " }, {}, { provider: "groq", apiKey: "gsk_1" }],
  ["Gemini's newer keys are placed too", { api_key: "AQ.Ab8" }, {}, { provider: "gemini" }],
  ["a provider's name may have capitals", { provider: "Cerebras" }, { API_KEY: "k" }, { provider: "cerebras" }],
  [
    "the file beats the variables",
    { api_key: "f", base_url: OWN, model: "m" },
    { API_KEY: "e", BASE_URL: OPENROUTER },
    { apiKey: "f", baseUrl: OWN },
  ],
  [
    "API_KEY and BASE_URL are the defaults",
    { model: "m" },
    { API_KEY: "e", BASE_URL: OWN },
    { wire: "chat", apiKey: "e", baseUrl: OWN },
  ],
  [
    "a BASE_URL that is a path is passed over",
    {},
    { API_KEY: "sk-ant-1", BASE_URL: "/app/" },
    { provider: "anthropic" },
  ],
  [
    "provider anthropic speaks Messages to any server",
    { provider: "anthropic", base_url: OWN },
    {},
    { wire: "messages", baseUrl: "http://models.invalid" },
  ],
  [
    "at OpenRouter, provider is a route",
    { provider: "anthropic, Groq", base_url: OPENROUTER, api_key: "k" },
    {},
    { wire: "chat", provider: "openrouter", route: ["anthropic", "Groq"] },
  ],
  [
    "with only OpenRouter's key, provider is a route",
    { provider: "Groq", api_key: "sk-or-1" },
    {},
    { baseUrl: OPENROUTER, route: ["Groq"] },
  ],
  [
    "a stored key for another provider gives way",
    { provider: "groq", api_key: "sk-ant-1" },
    { GROQ_API_KEY: "g" },
    { apiKey: "g" },
  ],
  [
    "a provider's URL variable goes with its key variable",
    {},
    { OPENAI_API_KEY: "o", OPENAI_BASE_URL: OWN },
    { baseUrl: OWN, apiKey: "o" },
  ],
])("%s", (_, settings, env, endpoint) => {
  expect(resolveEndpoint(settings, env)).toMatchObject(endpoint);
});

test.each([
  [
    { base_url: OWN, model: "m" },
    { OPENAI_API_KEY: "o", ANTHROPIC_API_KEY: "a" },
  ],
  [{ base_url: OWN, provider: "anthropic" }, { ANTHROPIC_API_KEY: "a" }],
  [{ base_url: "https://api.openai.com.invalid/v1", model: "m" }, { OPENAI_API_KEY: "o" }],
  [{ provider: "ollama", model: "m", api_key: "sk-ant-1" }, {}],
])("a provider's key does not go to %j", (settings, env) => {
  expect(resolveEndpoint(settings, env).apiKey).toBeUndefined();
});

test.each([
  [{}, {}, MissingKeyError, /Set ANTHROPIC_API_KEY/],
  [{ provider: "groq" }, { OPENAI_API_KEY: "o" }, MissingKeyError, /Set GROQ_API_KEY/],
  [{ provider: "openai", api_key: "sk-ant-1" }, {}, MissingKeyError, /api_key is another provider's/],
  [{ api_key: "sk-123" }, {}, UnplacedKeyError, /jeeves api provider NAME/],
  [{ base_url: OWN }, {}, MissingModelError, /--model/],
  [{ provider: "acme" }, {}, Error, /not a known provider\. Set base_url/],
  [{ base_url: "localhost:8080" }, {}, Error, /starts with http/],
  [{ api_key: "sk-ant-1…2" }, {}, Error, /character that no key has/],
])("%j with %j says what to set", (settings, env, kind, words) => {
  expect(() => resolveEndpoint(settings, env)).toThrow(kind);
  expect(() => resolveEndpoint(settings, env)).toThrow(words);
});

describe("an application's own BASE_URL and API_KEY", () => {
  const APP = { BASE_URL: "http://localhost:3000", API_KEY: "app-secret" };

  test.each([
    [{}, { ANTHROPIC_API_KEY: "a" }, "https://api.anthropic.com", "a"],
    [{ model: "m" }, { OPENAI_API_KEY: "o", OPENAI_BASE_URL: OWN }, OWN, "o"],
    [{ provider: "groq" }, { GROQ_API_KEY: "g" }, "https://api.groq.com/openai/v1", "g"],
    [{ api_key: "sk-or-1" }, {}, OPENROUTER, "sk-or-1"],
    [{ api_key: "sk-or-1" }, { API_KEY: undefined }, OPENROUTER, "sk-or-1"],
    [{ provider: "deepseek", api_key: "d" }, {}, "https://api.deepseek.com", "d"],
    [{}, { API_KEY: "AIza-for-maps", ANTHROPIC_API_KEY: "a" }, "https://api.anthropic.com", "a"],
    [{ provider: "bedrock" }, {}, "", undefined],
  ])("give way to %j with %j, and the user is told", (settings, env, baseUrl, apiKey) => {
    const endpoint = resolveEndpoint(settings, { ...APP, ...env });
    expect([endpoint.baseUrl, endpoint.apiKey]).toEqual([baseUrl, apiKey]);
    expect(endpoint.note).toMatch(/BASE_URL and API_KEY are ignored/);
  });

  test("never stand in for another provider's missing key", () => {
    const resolve = () => resolveEndpoint({ provider: "groq" }, { ...APP, OPENAI_API_KEY: "o" });
    expect(resolve).toThrow(/Set GROQ_API_KEY.*ignored, because OPENAI_API_KEY is set/s);
  });

  test.each([
    [undefined, "chat"],
    ["openai", "chat"],
    ["anthropic", "messages"],
    ["ollama", "chat"],
    ["azure", "chat"],
    ["bedrock", "chat"],
    ["acme", "chat"],
  ])("still work alone, where the provider %s keeps the %s format", (provider, wire) => {
    const endpoint = resolveEndpoint({ provider, model: "m" }, APP);
    expect(endpoint).toMatchObject({ wire, baseUrl: APP.BASE_URL, apiKey: APP.API_KEY });
  });

  test("are not suspected when BASE_URL is a provider's", () => {
    const env = { BASE_URL: OPENROUTER, API_KEY: "k", ANTHROPIC_API_KEY: "a" };
    expect(resolveEndpoint({}, env)).toMatchObject({ provider: "openrouter", apiKey: "k" });
  });
});

describe("what is known about a model", () => {
  const infoWith = (values) => {
    const settings = new Settings();
    settings.override({ api_key: "sk-ant-1", ...values });
    return modelFromSettings(settings.values, {}).info;
  };

  test("every provider's default model has prices", () => {
    const unpriced = PROVIDERS.filter(({ id, defaultModel }) => defaultModel && !knownInfo(defaultModel, id).prices);
    expect(unpriced).toEqual([]);
  });

  test("holds under a dated name and a gateway's", () => {
    for (const name of ["claude-haiku-4-5-20251001", "anthropic/claude-haiku-4.5"]) {
      expect(knownInfo(name)).toMatchObject({ contextWindow: 200_000, prices: { input: 1, cacheWrite: 1.25 } });
    }
  });

  test.each([
    ["claude-opus-4-7", 5],
    ["claude-sonnet-4-5@20250929", 3],
    ["global.anthropic.claude-opus-4-6-v1", 5],
    ["us.anthropic.claude-haiku-4-5-20251001-v1:0", 1.1],
    ["arn:aws:bedrock:us-east-1:1:inference-profile/eu.anthropic.claude-sonnet-5-5", 2.2],
  ])("includes the price of %s", (name, input) => {
    expect(knownInfo(name).prices.input).toBe(input);
  });

  test.each(["claude-sonnet-9", "gpt-9-sol", "gemini-9-pro"])(
    "is its family's limits for %s, with no price",
    (name) => {
      expect(knownInfo(name)).toEqual({ contextWindow: expect.any(Number), maxOutputTokens: 32_000, images: true });
    },
  );

  test("is not guessed for a like name, or for an open model at another host", () => {
    expect(knownInfo("gpt-4o-audio").prices).toBeUndefined();
    expect(knownInfo("openai/gpt-oss-120b", "ollama")).toEqual({ nativeTools: true });
  });

  test("gives way to the settings", () => {
    expect(infoWith({ context_window: 9000, "prices.output": 7 })).toMatchObject({
      contextWindow: 9000,
      prices: { input: 2, output: 7, cacheRead: 0.1, cacheWrite: 2.5 },
    });
    expect(infoWith({ model: "new", prices: { input: 3, output: 4 } }).prices).toEqual({
      input: 3,
      output: 4,
      cacheRead: 3,
      cacheWrite: 3,
    });
  });

  test("gives way to Ollama's small context, until context_window is set", () => {
    expect(infoWith({ provider: "ollama", model: "m" }).contextWindow).toBe(4096);
    expect(infoWith({ provider: "ollama", model: "m", context_window: 40_000 }).contextWindow).toBe(40_000);
  });
});
