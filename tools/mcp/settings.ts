import { DEFAULT_INHERITED_ENV_VARS } from "@modelcontextprotocol/sdk/client/stdio.js";
import * as z from "zod";
import { ToolError } from "../../src/errors.js";
import type { AgentContext } from "../../src/toolkit/tool.js";
import { say } from "./words.js";

/** A server's entry under `mcpServers`. Its texts may hold `${VARIABLE}` and `${VARIABLE:-default}`. */
export interface ServerSettings {
  /** Default: `stdio` with a command, `http` with a URL. */
  type?: string;
  command?: string;
  args?: readonly string[];
  env?: Readonly<Record<string, string>>;
  cwd?: string;
  url?: string;
  headers?: Readonly<Record<string, string>>;
  /** A few words that tell the model what the server is for. */
  description?: string;
  disabled?: boolean;
}

export type Address = Program | { type: "http" | "sse"; url: URL; headers: Record<string, string> };

export interface Program {
  type: "stdio";
  command: string;
  args: string[];
  env: Record<string, string>;
  cwd: string;
}

/** Besides the SDK's short list: what a package runner needs to find its language, its files and the network. */
const ALSO_INHERITED = /^(LANG|LC_\w+|TZ|TMPDIR|PATHEXT|COMSPEC|(HTTPS?|NO)_PROXY|NODE_EXTRA_CA_CERTS|SSL_CERT_FILE)$/;

/** Where a server is and how to reach it. Variables come from the agent's environment, which has no model's key. */
export function addressOf(server: string, written: unknown, { environment, workspace }: AgentContext): Address {
  const wrong = (problem: string): ToolError => new ToolError(say("bad_settings", { server, problem }));
  const expand = (text: string): string =>
    text.replace(/\$\{(?:env:)?(\w+)(?::-([^}]*))?\}/g, (_, name: string, fallback: string | undefined) => {
      const value = Object.hasOwn(environment, name) ? environment[name] || (fallback ?? "") : fallback;
      if (value === undefined) throw wrong(say("unset_variable", { variable: name }));
      return value;
    });
  const { data, error } = schemaWith(expand).safeParse(written);
  if (error) throw wrong(error.issues.map(({ path, message }) => [...path, message].join(": ")).join("; "));

  const { command, args, env, cwd, url, headers, type = command ? "stdio" : "http" } = data;
  if (type === "stdio" && command) {
    const inherited = Object.entries(environment).filter(([name]) => isInherited(name.toUpperCase()));
    return { type, command, args, env: { ...Object.fromEntries(inherited), ...env }, cwd: workspace.resolve(cwd) };
  }
  if (type === "stdio" || !url) throw wrong(say("no_address"));
  if (!/^https?:/i.test(url) || !URL.canParse(url)) throw wrong(say("bad_url"));
  return { type: type === "sse" ? "sse" : "http", url: new URL(url), headers };
}

function schemaWith(expand: (text: string) => string) {
  const text = z.union([z.string(), z.number(), z.boolean()], { error: "expected text" });
  const expanded = text.transform((value) => expand(String(value)));
  const named = z.record(z.string(), expanded).default({});
  return z.object({
    type: z.enum(["stdio", "http", "streamable-http", "streamableHttp", "sse"]).optional(),
    command: expanded.optional(),
    args: z.array(expanded).default([]),
    env: named,
    cwd: expanded.default("."),
    url: expanded.optional(),
    headers: named,
  });
}

function isInherited(name: string): boolean {
  return DEFAULT_INHERITED_ENV_VARS.includes(name) || ALSO_INHERITED.test(name);
}
