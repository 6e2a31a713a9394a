import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { ModelServer, Reply } from "../../test/support/model-server.js";

export const WIRES = { messages: "Messages API", chat: "chat completions", responses: "Responses API" };
export type Wire = keyof typeof WIRES;

/** How to run one agent headless against a loopback model, with its default tools. */
export interface Agent {
  name: string;
  wires: readonly Wire[];
  /** Node's arguments. */
  command: string[];
  env: Record<string, string>;
  /** Its settings files, by their path under its home folder. */
  settings(server: ModelServer, wire: Wire): Record<string, object>;
  /** The reply that makes it read a file. */
  read(name: string): Reply;
}

const TASK = "Read the files in src one by one.";
const MODELS = { messages: "claude-sonnet-5-5", chat: "loopback", responses: "gpt-6.2-sol" };
const PROVIDERS = { messages: "anthropic", chat: undefined, responses: "openai" };
const PI_APIS = { messages: "anthropic-messages", chat: "openai-completions", responses: "openai-responses" };

export const jeeves: Agent = {
  name: "Jeeves",
  wires: ["messages", "chat", "responses"],
  command: [resolve("dist/jeeves.js"), "-p", TASK],
  env: {},
  settings: (server, wire) => ({
    ".config/jeevescli/config.json": {
      provider: PROVIDERS[wire],
      model: MODELS[wire],
      base_url: server.url,
      api_key: "dummy",
      // OpenAI's model takes native tools on the Responses API alone.
      native_tools: wire === "responses" || undefined,
    },
  }),
  read: (name) => `<read_file><name>${name}</name></read_file>`,
};

/** `folder` is where an earlier release was installed. The first has no Responses API. */
export function release(folder: string): Agent {
  const script = installed(folder, "jeevescli/dist/jeeves.js");
  return { ...jeeves, name: "release", wires: ["messages", "chat"], command: [script, "-p", TASK] };
}

/** `folder` is where `npm install @earendil-works/pi-coding-agent` was run. It needs Node 22. */
export function pi(folder: string): Agent {
  if (Number.parseInt(process.versions.node, 10) < 22)
    throw new Error("pi needs Node 22. Run the benchmark with that.");
  const script = installed(folder, "@earendil-works/pi-coding-agent/dist/bundle/cli.js");
  return {
    name: "pi",
    wires: ["messages", "chat", "responses"],
    command: [script, "--provider", "loopback", "--model", "loopback", "-p", TASK],
    env: { PI_OFFLINE: "1", PI_TELEMETRY: "0" },
    settings: (server, wire) => ({
      ".pi/agent/models.json": {
        providers: {
          loopback: {
            api: PI_APIS[wire],
            baseUrl: wire === "messages" ? server.origin : server.url,
            apiKey: "dummy",
            // Wide enough that pi never stops to summarise, which would take a real model.
            models: [{ id: "loopback", contextWindow: 10_000_000 }],
          },
        },
      },
    }),
    read: (path) => ({ calls: [{ name: "read", arguments: { path } }] }),
  };
}

function installed(folder: string, path: string): string {
  const script = resolve(join(folder, "node_modules", path));
  if (!existsSync(script)) throw new Error(`${script} is missing. Install the package in that folder.`);
  return script;
}
