import { onTestFinished } from "vitest";
import * as z from "zod";
import { defineTool } from "../../src/index.js";
import { createModel } from "../../src/models/create-model.js";
import { resolveEndpoint } from "../../src/models/endpoints/endpoint.js";
import { harness } from "../support/agent.js";
import { modelServer } from "../support/model-server.js";

export const WIRES = ["messages", "chat", "responses"];
export const KEY = "dummy-key-0123";
export const REQUEST = { system: "Be brief.", blocks: [{ type: "text", text: "Hello" }] };

export async function serve(replies, pages = {}) {
  const server = await modelServer(replies, pages);
  onTestFinished(server.close);
  return server;
}

/** A model on a loopback server that gives `replies`. */
export async function served(wire, replies, endpoint = {}, info = {}) {
  const server = await serve(replies);
  const baseUrl = wire === "messages" ? server.origin : server.url;
  const model = createModel(
    { wire, model: "some-model", baseUrl, apiKey: KEY, keySource: "API_KEY", ...endpoint },
    info,
  );
  return { server, model };
}

/** Reads one reply to its end, or to the error that it throws. */
export async function read(model, request = {}, signal = new AbortController().signal) {
  const events = [];
  const error = await (async () => {
    for await (const event of model.stream({ ...REQUEST, ...request }, signal)) events.push(event);
  })().catch((thrown) => thrown);
  const all = (type) => events.filter((event) => event.type === type);
  const joined = (type) => all(type).reduce((text, event) => text + event.text, "");
  return {
    error,
    text: joined("text"),
    reasoning: joined("reasoning"),
    calls: all("call").map((call) => [call.name, call.arguments]),
    usage: all("usage").at(-1)?.usage,
    end: all("end")[0]?.reason,
    unfinished: all("end")[0]?.unfinished,
    detail: all("end")[0]?.detail,
  };
}

export async function replyTo(wire, reply) {
  return read((await served(wire, [reply])).model);
}

/** The body that a request is sent as. */
export async function sent(wire, request, endpoint = {}, info = {}) {
  const { server, model } = await served(wire, ["Done."], endpoint, info);
  await read(model, request);
  return server.requests[0].body;
}

/** An agent with one tool, `note`, whose model is the one that the settings name, moved to `server`. */
export function agentOn(server, settings, env = {}, options = {}) {
  const endpoint = resolveEndpoint(settings, env);
  const client = createModel({ ...endpoint, baseUrl: endpoint.wire === "messages" ? server.origin : server.url });
  const notes = [];
  const parameters = z.object({ text: z.string(), tag: z.string().optional() });
  const note = defineTool({
    name: "note",
    description: "Notes it.",
    parameters,
    execute: ({ text }) => `${notes.push(text)}`,
  });
  const made = harness({ client, tools: [note], maxRetries: 0, ...options });
  const said = () =>
    made.events.map((event) => (event.type === "notice" ? event.text : (event.reason ?? ""))).join("\n");
  return { ...made, client, notes, said };
}
