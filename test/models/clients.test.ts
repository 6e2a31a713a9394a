import Anthropic from "@anthropic-ai/sdk";
import OpenAI from "openai";
import { describe, expect, test } from "vitest";
import { toModel } from "../../src/models/from-client.js";
import { ScriptedModel } from "../../src/models/scripted.js";
import { KEY, read, serve } from "./support.js";

const CLIENTS = {
  Anthropic: (server, options) => new Anthropic({ baseURL: server.origin, apiKey: KEY, ...options }),
  OpenAI: (server, options) => new OpenAI({ baseURL: server.url, apiKey: KEY, ...options }),
};

describe.each(Object.entries(CLIENTS))("a program's own %s client", (_, make) => {
  test("streams with its own options", async () => {
    const server = await serve([{ text: "Hi", reasoning: "Hmm" }]);
    const model = toModel(make(server, { defaultHeaders: { "x-team": "blue" } }), "some-model");
    expect(await read(model)).toMatchObject({ text: "Hi", reasoning: "Hmm", end: "complete" });
    expect(server.requests).toMatchObject([{ headers: { "x-team": "blue" }, body: { model: "some-model" } }]);
  });

  test("leaves retries to the loop", async () => {
    const server = await serve(() => ({ status: 503 }));
    expect((await read(toModel(make(server, {}), "some-model"))).error.kind).toBe("transient");
    expect(server.requests).toHaveLength(1);
  });

  test("has its key kept out of errors", async () => {
    const server = await serve([{ status: 401, message: `${KEY} is wrong` }]);
    const { error } = await read(toModel(make(server, {}), "some-model"));
    expect(error.message).toMatch(/\[key\] is wrong\. Check the key in the client's apiKey/);
  });
});

test("an Anthropic client has a default model with known prices", async () => {
  expect(toModel(CLIENTS.Anthropic(await serve([]), {}))).toMatchObject({
    id: "claude-sonnet-5-5",
    info: { prices: { input: 2, output: 10 } },
  });
});

test("a client of an unknown server needs a model", async () => {
  const client = CLIENTS.OpenAI(await serve([]), {});
  expect(() => toModel(client)).toThrow(/Pass `model`/);
});

test.each([undefined, null, "key", {}])("%j is refused as a client", (client) => {
  expect(() => toModel(client)).toThrow(/client must be/);
});

describe("a scripted model", () => {
  test("is a client as it is, and plays its replies in order", async () => {
    const model = new ScriptedModel(["One", (prompt) => prompt.toUpperCase(), new Error("Three")], { chunkSize: 2 });
    expect(toModel(model)).toBe(model);
    expect(await read(model)).toMatchObject({ text: "One", end: "complete" });
    expect((await read(model)).text).toBe("BE BRIEF.\n\nHELLO");
    expect((await read(model)).error.message).toBe("Three");
    expect(model.prompts).toHaveLength(3);
  });

  test("says when its script has run out", async () => {
    expect((await read(new ScriptedModel([]))).error).toMatchObject({
      kind: "fatal",
      message: "The script has no reply for request 1. Add one.",
    });
  });
});
