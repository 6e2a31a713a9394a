import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { ModelServer, Reply } from "../../test/support/model-server.js";

export type Wire = "messages" | "chat";

/** How to run one agent headless against a loopback model, with its default tools. */
export interface Agent {
  name: string;
  /** Node's arguments. */
  command: string[];
  env: Record<string, string>;
  /** Its settings files, by their path under its home folder. */
  settings(server: ModelServer, wire: Wire): Record<string, object>;
  /** The reply that makes it read a file. */
  read(name: string): Reply;
}

const TASK = "Read the files in src one by one.";
const MODELS = { messages: "claude-sonnet-5-5", chat: "loopback" };

export const jeeves: Agent = {
  name: "Jeeves",
  command: [resolve("dist/jeeves.js"), "-p", TASK],
  env: {},
  settings: (server, wire) => ({
    ".config/jeevescli/config.json": {
      provider: wire === "messages" ? "anthropic" : undefined,
      model: MODELS[wire],
      base_url: server.url,
      api_key: "dummy",
    },
  }),
  read: (name) => `<read_file><name>${name}</name></read_file>`,
};

/** `folder` is where `npm install @earendil-works/pi-coding-agent` was run. It needs Node 22. */
export function pi(folder: string): Agent {
  const script = resolve(join(folder, "node_modules/@earendil-works/pi-coding-agent/dist/bundle/cli.js"));
  if (!existsSync(script)) throw new Error(`${script} is missing. Install pi in that folder: see docs/benchmarks.md.`);
  return {
    name: "pi",
    command: [script, "--provider", "loopback", "--model", "loopback", "-p", TASK],
    env: { PI_OFFLINE: "1", PI_TELEMETRY: "0" },
    settings: (server, wire) => ({
      ".pi/agent/models.json": {
        providers: {
          loopback: {
            api: wire === "messages" ? "anthropic-messages" : "openai-completions",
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
