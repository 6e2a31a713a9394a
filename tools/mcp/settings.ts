import { DEFAULT_INHERITED_ENV_VARS } from "@modelcontextprotocol/client/stdio";
import * as z from "zod";
import { ToolError } from "../../src/errors.js";
import { directories } from "../../src/settings/directories.js";
import type { AgentContext } from "../../src/toolkit/tool.js";
import { LoginFile } from "./oauth/login-file.js";
import { say } from "./words.js";

export type { ServerSettings } from "./server-settings.js";

export type Address = Program | Remote;

export interface Remote {
  type: "http" | "sse";
  url: URL;
  headers: Record<string, string>;
  oauth: { clientId?: string; clientSecret?: string; callbackPort?: number; scopes?: string };
  login: LoginFile;
}

export interface Program {
  type: "stdio";
  command: string;
  args: string[];
  env: Record<string, string>;
  cwd: string;
}

/** Besides the SDK's short list: how to find the locale and files, the network, the desktop, and language runtimes. */
const ALSO_INHERITED = [
  /^(LANG|LANGUAGE|LC_\w+|TZ|TMPDIR|TMP|PATHEXT|COMSPEC|WINDIR|PROGRAMDATA|PROGRAMFILES\(X86\)|XDG_\w+)$/,
  /^((HTTPS?|ALL|NO)_PROXY|NODE_EXTRA_CA_CERTS|SSL_CERT_(FILE|DIR)|(REQUESTS|CURL)_CA_BUNDLE|DOCKER_(HOST|CONTEXT))$/,
  /^((WAYLAND_)?DISPLAY|XAUTHORITY|DBUS_SESSION_BUS_ADDRESS|BROWSER|WSL_(DISTRO_NAME|INTEROP))$/,
  /^((JAVA|ANDROID|CARGO|RUSTUP|VOLTA)_HOME|(DOTNET|PYENV)_ROOT|GO(PATH|ROOT)|(NVM|ASDF_DATA|MISE_DATA)_DIR)$/,
  /^(VIRTUAL_ENV|CONDA_PREFIX|LD_LIBRARY_PATH|PLAYWRIGHT_BROWSERS_PATH)$/,
];

/** Where a server is and how to reach it. Variables come from the agent's environment, which has no model's key. */
export function addressOf(
  server: string,
  written: unknown,
  { environment, workspace }: Pick<AgentContext, "environment" | "workspace">,
): Address {
  const wrong = (problem: string): ToolError => new ToolError(say("bad_settings", { server, problem }));
  const expand = (text: string): string =>
    text.replace(/\$\{(?:env:)?(\w+)(?::-([^}]*))?\}/g, (_, name: string, fallback: string | undefined) => {
      const value = Object.hasOwn(environment, name) ? environment[name] || (fallback ?? "") : fallback;
      if (value === undefined) throw wrong(say("unset_variable", { variable: name }));
      return value;
    });
  const { data, error } = schemaWith(expand).safeParse(written);
  if (error) throw wrong(error.issues.map(({ path, message }) => [...path, message].join(": ")).join("; "));

  const {
    command,
    args,
    env,
    cwd,
    headers,
    oauth,
    url = data.httpUrl ?? data.serverUrl,
    type = command ? "stdio" : "http",
  } = data;
  if (type === "stdio" && command) {
    const inherited = Object.entries(environment).filter(([name]) => isInherited(name.toUpperCase()));
    return { type, command, args, env: { ...Object.fromEntries(inherited), ...env }, cwd: workspace.resolve(cwd) };
  }
  if (type === "stdio" || !url) throw wrong(say("no_address"));
  if (!/^https?:/i.test(url) || !URL.canParse(url)) throw wrong(say("bad_url"));
  const login = new LoginFile(directories(environment).state, new URL(url));
  return { type: type === "sse" ? "sse" : "http", url: new URL(url), headers, oauth, login };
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
    // The address, as Gemini CLI and Windsurf call it.
    httpUrl: expanded.optional(),
    serverUrl: expanded.optional(),
    headers: named,
    oauth: z
      .object({
        clientId: expanded.optional(),
        clientSecret: expanded.optional(),
        callbackPort: z.int().min(1).max(65_535).optional(),
        scopes: z.union([z.string(), z.array(z.string()).transform((scopes) => scopes.join(" "))]).optional(),
      })
      .or(z.boolean().transform(() => ({})))
      .default({}),
  });
}

function isInherited(name: string): boolean {
  return DEFAULT_INHERITED_ENV_VARS.includes(name) || ALSO_INHERITED.some((names) => names.test(name));
}
