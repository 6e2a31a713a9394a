import * as z from "zod";
import { UsageError } from "../../../src/errors.js";

export interface ServerDefinition {
  name: string;
  /** The first one that is installed is used. */
  commands: readonly (readonly string[])[];
  /** Each extension that it serves, with the protocol's name for the language. */
  languages: Readonly<Record<string, string>>;
  /** Files that mark the folder of a project. */
  markers: readonly string[];
  env?: Readonly<Record<string, string>>;
  initializationOptions?: unknown;
  /** Answers the server's requests for its configuration, by section. */
  settings?: Readonly<Record<string, unknown>>;
}

const NO_TYPE_DOWNLOADS = { disableAutomaticTypeAcquisition: true, tsserver: { automaticTypeAcquisition: false } };
const GOPLS = { pullDiagnostics: true };
/** Its `cargo check` reads the disk, so it could not tell the errors that were there before. */
const RUST_ANALYZER = { checkOnSave: false, cargo: { targetDir: true } };

/** The variables and options keep each server from downloading anything. */
const BUILT_IN: readonly ServerDefinition[] = [
  {
    name: "typescript",
    commands: [
      ["tsc", "--lsp", "--stdio"],
      ["typescript-language-server", "--stdio"],
      ["tsgo", "--lsp", "--stdio"],
    ],
    languages: {
      ...{ ".ts": "typescript", ".mts": "typescript", ".cts": "typescript", ".tsx": "typescriptreact" },
      ...{ ".js": "javascript", ".mjs": "javascript", ".cjs": "javascript", ".jsx": "javascriptreact" },
    },
    markers: ["tsconfig.json", "jsconfig.json", "package.json"],
    env: { npm_config_offline: "true" },
    initializationOptions: { disableAutomaticTypingAcquisition: true, tsserver: { useSyntaxServer: "never" } },
    settings: { typescript: NO_TYPE_DOWNLOADS, "js/ts": NO_TYPE_DOWNLOADS },
  },
  {
    name: "python",
    commands: [
      ["pyright-langserver", "--stdio"],
      ["basedpyright-langserver", "--stdio"],
      ["ty", "server"],
    ],
    languages: { ".py": "python", ".pyi": "python" },
    markers: ["pyproject.toml", "pyrightconfig.json", "setup.py", "setup.cfg", "requirements.txt"],
    env: { npm_config_offline: "true", PYRIGHT_PYTHON_IGNORE_WARNINGS: "1" },
  },
  {
    name: "rust",
    commands: [["rust-analyzer"]],
    languages: { ".rs": "rust" },
    markers: ["Cargo.toml"],
    env: { CARGO_NET_OFFLINE: "true", RUSTUP_AUTO_INSTALL: "0" },
    initializationOptions: RUST_ANALYZER,
    settings: { "rust-analyzer": RUST_ANALYZER },
  },
  {
    name: "go",
    commands: [["gopls"]],
    languages: { ".go": "go" },
    markers: ["go.work", "go.mod"],
    env: { GOPROXY: "off" },
    initializationOptions: GOPLS,
    settings: { gopls: GOPLS },
  },
];

/** Reads the settings under `tools.lsp`. A server that has a built-in one's name changes that one. */
export function lspSettings(written: unknown): { servers: ServerDefinition[]; waitMs: number } {
  const { wait = 5, servers = {} } = written === undefined ? {} : parse(written);
  const names = new Set([...Object.keys(servers), ...BUILT_IN.map(({ name }) => name)]);
  const defined = [...names].flatMap((name): ServerDefinition[] => {
    const known = BUILT_IN.find((definition) => definition.name === name);
    const { enabled, command, args = [], extensions, language, env, ...options } = servers[name] ?? {};
    if (enabled === false) return [];
    const commands = command ? [[command, ...args]] : known?.commands;
    const pairs = extensions?.map((ending) => [ending.replace(/^\.?/, "."), language ?? name]);
    const languages = pairs ? Object.fromEntries(pairs) : known?.languages;
    if (!commands || !languages) throw new UsageError(`tools.lsp.servers.${name} needs a command and extensions.`);
    return [{ markers: [], ...known, ...options, name, commands, languages, env: { ...known?.env, ...env } }];
  });
  return { servers: defined, waitMs: wait * 1000 };
}

function parse(written: unknown) {
  const server = z.strictObject({
    enabled: z.boolean().optional(),
    command: z.string().min(1).optional(),
    args: z.array(z.string()).optional(),
    extensions: z.array(z.string().min(1)).optional(),
    language: z.string().optional(),
    env: z.record(z.string(), z.string()).optional(),
    initializationOptions: z.unknown().optional(),
    settings: z.record(z.string(), z.unknown()).optional(),
  });
  const schema = z.object({
    wait: z.number().min(0).max(600).optional(),
    servers: z.record(z.string(), server).optional(),
  });
  const { data, error } = schema.safeParse(written, { jitless: true });
  if (data) return data;
  throw new UsageError(`tools.lsp.${error.issues[0]?.path.join(".")}: ${error.issues[0]?.message}`);
}
