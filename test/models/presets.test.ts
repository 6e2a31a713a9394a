import { describe, expect, test } from "vitest";
import { PROVIDERS } from "../../src/models/endpoints/providers.js";
import { call } from "../support/agent.js";
import { agentOn, KEY, serve } from "./support.js";

const refuse = (message, status = 400) => ({ status, message });
const count = (body, field) => JSON.stringify(body).split(`"${field}"`).length - 1;
const only = (body, fields) => {
  const other = Object.keys(body).find((field) => !fields.split(" ").includes(field));
  return other && refuse(`Extra inputs are not permitted: ${other}`, 422);
};
const atMost = (limit, most) => limit > most && refuse("The output limit is too large");
const effortIn = (effort, levels) => effort && !levels.split(" ").includes(effort) && refuse("Bad reasoning effort");
const CHAT = "model stream stream_options messages tools reasoning_effort";

/** gpt-oss calls a tool natively whether or not one was offered. */
const gptOss = ({ body }, most) =>
  only(body, `${CHAT} max_completion_tokens`) ||
  (!body.tools && refuse("Tool choice is none, but model called a tool")) ||
  (!(body.max_completion_tokens > 2048) && { text: "I", stop: "length" }) ||
  atMost(body.max_completion_tokens, most) ||
  effortIn(body.reasoning_effort, "low medium high");

/** What each service refuses. The rules come from the vendors' docs and SDKs, and from their users' reports. */
const RULES = {
  anthropic: ({ wire, body }) =>
    (wire !== "messages" && refuse("Not found", 404)) ||
    only(body, "model stream max_tokens thinking output_config tools system messages") ||
    (!body.max_tokens && refuse("max_tokens: Field required")) ||
    (count(body, "cache_control") > 4 && refuse("At most 4 blocks may have cache_control")) ||
    atMost(body.max_tokens, 128_000),
  openai: ({ wire, body }) =>
    wire === "chat"
      ? only(body, `${CHAT} max_completion_tokens prompt_cache_key prompt_cache_options`) ||
        (body.tools && refuse("Function tools with reasoning are refused here")) ||
        (body.prompt_cache_key.length > 64 && refuse("The key is too long"))
      : only(
          body,
          "model stream store input tools reasoning max_output_tokens prompt_cache_key prompt_cache_options",
        ) ||
        (body.tools?.some(({ strict }) => strict !== false) && refuse("A strict schema must require every property")),
  openrouter: ({ body }) => only(body, `${CHAT} max_tokens reasoning provider`) || atMost(body.max_tokens, 128_000),
  gemini: ({ body }) => only(body, `${CHAT} max_tokens`) || atMost(body.max_tokens, 65_536),
  groq: (request) => gptOss(request, 65_536),
  cerebras: (request) => gptOss(request, 40_960),
  deepseek: ({ body }) => only(body, `${CHAT} max_tokens`) || effortIn(body.reasoning_effort, "low high max"),
  mistral: ({ body }) =>
    only(body, "model stream messages tools max_tokens reasoning_effort") ||
    effortIn(body.reasoning_effort, "none high"),
  xai: ({ body }) => only(body, `${CHAT} max_tokens`),
};

/** A model that makes one call, in the form that it was offered, and then answers. */
function working(rule = (_) => undefined) {
  return (request) => {
    if (request.headers.authorization !== `Bearer ${KEY}`) return refuse("No key", 401);
    const native = { calls: [{ name: "note", arguments: { text: "noted-once" } }] };
    const work = request.body.tools ? native : call("note", { text: "noted-once" });
    return rule(request) || (request.prompt.includes("noted-once") ? "Done." : work);
  };
}

async function run(rule, settings, env, options = {}) {
  const server = await serve(working(rule));
  const made = agentOn(server, settings, env, options);
  expect(await made.agent.run()).toMatchObject({ answer: "Done." });
  expect(made.notes).toEqual(["noted-once"]);
  return { ...made, requests: server.requests };
}

describe.each(PROVIDERS.filter(({ kind }) => !kind))("$name", ({ id, keyVariables: [variable] }) => {
  test.each([{}, { nativeTools: true, effort: "medium" }])(
    "takes every request, with its key and %j",
    async (options) => {
      const { requests } = await run(RULES[id], {}, { [variable]: KEY }, options);
      expect(requests).toHaveLength(2);
    },
  );
});

describe("a refusal that names the fix is acted on, with no retry used", () => {
  const own = (model) => ({ base_url: "http://gateway.invalid/v1", api_key: KEY, model });
  const limitOf = ({ body }) => body.max_tokens ?? body.max_completion_tokens;

  test("a model that calls natively unasked gets native tools, and a prompt without XML", async () => {
    const rule = ({ body }) => !body.tools && refuse("Tool choice is none, but model called a tool");
    const { requests, said } = await run(rule, own("new-model"), {});
    expect(requests.map(({ prompt }) => prompt.includes("<note>"))).toEqual([true, false, false]);
    expect(said()).toContain("Switching to native tool calls");
  });

  test("a server without tool calls gets the tools in the prompt", async () => {
    const rule = ({ body }) => body.tools && refuse("new-model does not support tools");
    const { said } = await run(rule, own("new-model"), {}, { nativeTools: true });
    expect(said()).toContain("new-model cannot use native_tools");
  });

  test.each([
    ["new-model", "chat", refuse("This model is only supported in v1/responses and not in v1/chat/completions.", 404)],
    ["gpt-5.3-codex", "responses", refuse("Not Found", 404)],
  ])("%s, refused in the %s format, is asked in the other", async (model, refused, answer) => {
    const { requests } = await run(({ wire }) => wire === refused && answer, own(model), {});
    expect(requests.map(({ wire }) => wire === refused)).toEqual([true, false, false]);
  });

  test.each([
    ["gpt-6.2-sol", "prompt_cache_key", "Unrecognized request argument supplied: prompt_cache_key"],
    ["gpt-6.2-sol", "prompt_cache_breakpoint", "Unknown parameter: 'messages[0].content[0].prompt_cache_breakpoint'"],
    ["gpt-5.5-pro", "summary", "Your organization must be verified to generate a reasoning.summary"],
    ["claude-sonnet-5-5", "cache_control", "property 'cache_control' is unsupported"],
    ["my-deployment", "max_tokens", "Unsupported parameter: 'max_tokens'. Use 'max_completion_tokens' instead."],
  ])("%s is asked without %s", async (model, field, message) => {
    const { requests } = await run(
      ({ body }) => count(body, field) && refuse(message),
      own(model),
      {},
      { maxOutputTokens: 900 },
    );
    expect(requests).toHaveLength(3);
  });

  test("OpenRouter's 402 lowers the output limit to what the balance affords, again as it is spent", async () => {
    const affords = [5000, 5000, 3000, 3000];
    const rule = (request) => {
      const most = affords.shift();
      return (
        limitOf(request) > most &&
        refuse(`You requested up to ${limitOf(request)} tokens, but can only afford ${most}.`, 402)
      );
    };
    const { requests } = await run(rule, {}, { OPENROUTER_API_KEY: KEY });
    expect(requests.map(limitOf)).toEqual([32_000, 4500, 4500, 2700]);
  });

  test("a balance that affords no useful reply stops the run", async () => {
    const { agent } = agentOn(
      await serve(() => refuse("You can only afford 40.", 402)),
      {},
      { OPENROUTER_API_KEY: KEY },
    );
    await expect(agent.run()).rejects.toThrow(/credit or quota is spent/);
  });

  test("Groq's free tier, which counts the output limit against 8,000 tokens a minute, is kept to", async () => {
    const rule = (request) => {
      const asked = limitOf(request) + Math.ceil(request.prompt.length / 4);
      return (
        asked > 8000 && refuse(`Request too large on tokens per minute (TPM): Limit 8000, Requested ${asked}`, 413)
      );
    };
    const { requests, events } = await run(rule, {}, { GROQ_API_KEY: KEY });
    expect(requests.map(limitOf)).toEqual([32_000, 3000, 3000]);
    expect(events.findLast(({ type }) => type === "step_start").budget).toBe(6000);
  });

  test("an output limit above the model's is lowered to the one that the server names", async () => {
    const rule = (request) =>
      limitOf(request) > 8192 && refuse("max_tokens: 32000 > 8192, the most for claude-x-20241022");
    const { requests } = await run(rule, { ...own("claude-x"), provider: "anthropic" }, {});
    expect(requests.map(limitOf)).toEqual([32_000, 8192, 8192]);
  });
});

test.each([
  { calls: [{ name: "note", arguments: { text: "a" } }] },
  { text: "<|tool_call_begin|>functions.note:0<|tool_call_argument_begin|>{}" },
  { events: [{ choices: [{ delta: {}, finish_reason: "MALFORMED_FUNCTION_CALL" }] }] },
])("a first reply of %j switches native tools on", async (reply) => {
  const server = await serve([reply, "Done."]);
  expect(await agentOn(server, { base_url: server.url, model: "m" }).agent.run()).toMatchObject({ answer: "Done." });
  expect(server.requests.map(({ body }) => body.tools?.length)).toEqual([undefined, 1]);
});

test("a native call with bad arguments is shown its usage without XML", async () => {
  const server = await serve([{ calls: [{ name: "note", arguments: {} }] }, "Done."]);
  await agentOn(server, {}, { GROQ_API_KEY: KEY }).agent.run();
  expect(server.prompts[1]).toContain("note(text: string, tag: string (optional))");
});
