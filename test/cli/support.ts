import { readFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { type CliOptions, cli, type TerminalOptions } from "../support/cli.js";
import { modelServer } from "../support/model-server.js";

export const WIRES = ["messages", "chat"] as const;
export const KEY = "dummy-key-0123456789abcdefghij";
export const BUGGY = { "sum.js": "export const sum = (a, b) => a - b;\n" };
export const FIX = "<edit_file><name>sum.js</name><old_text>a - b</old_text><new_text>a + b</new_text></edit_file>";

export const shell = (command: string) => `<terminal><command>${command}</command></terminal>`;
export const write = (name: string, text: string) =>
  `<set_file><name>${name}</name><content>${text}</content></set_file>`;
export const read = (name: string) => `<read_file><name>${name}</name></read_file>`;

/** The built command, set up for a loopback model that gives `replies`. */
export async function served(
  replies: Parameters<typeof modelServer>[0],
  { wire = "messages", config, ...options }: CliOptions & { wire?: string } = {},
) {
  const server = await modelServer(replies);
  onTestFinished(() => server.close());
  const provider = wire === "messages" ? "anthropic" : undefined;
  const endpoint = { provider, base_url: server.url, api_key: KEY, model: "claude-sonnet-5-5" };
  const jeeves = cli({ ...options, config: { ...endpoint, ...config } });
  return {
    ...jeeves,
    server,
    file: (name: string) => readFileSync(join(jeeves.cwd, name), "utf8"),
    saved: () => JSON.parse(readFileSync(jeeves.configPath, "utf8")),
    /** Runs a conversation from piped lines. */
    script: (lines: string[], args: string[] = []) => jeeves.run(args, `${lines.join("\n")}\n`),
    /** Opens the full interface, and waits until it takes keys. */
    async screen(args: string[] = [], terminalOptions?: TerminalOptions) {
      const terminal = jeeves.terminal(args, terminalOptions);
      await terminal.waitFor(/\/\d+k\b/);
      return terminal;
    },
  };
}

export function eventsIn(stdout: string) {
  return stdout
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
}

/** A reply that the server holds back until the test lets it go. */
export function held(reply: string) {
  let release = () => {};
  const released = new Promise<string>((resolve) => {
    release = () => resolve(reply);
  });
  return { reply: () => released, release };
}
