import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";
import { fileTools } from "../../../tools/files/index.js";
import { languageServers } from "../../../tools/lsp/index.js";
import { terminalTools } from "../../../tools/terminal/index.js";
import { call, harness } from "../../support/agent.js";
import { scratch } from "../../support/scratch.js";

const FAKE_SERVER = fileURLToPath(new URL("server.js", import.meta.url));

export const edit = (name, old_text, new_text) => call("edit_file", { name, old_text, new_text });

/** An agent with live diagnostics. `status` gives the part of its next prompt that is sent afresh at every step. */
export function project({ lsp = {}, ...options }) {
  const { tools, middleware, reviewers } = languageServers;
  const made = harness({
    tools: [...fileTools, ...terminalTools, ...tools],
    middleware,
    reviewers,
    toolSettings: { lsp: { wait: 50, ...lsp } },
    ...options,
  });
  return {
    ...made,
    status: async () => (await made.agent.previewPrompt()).blocks.at(-1).text,
    read: (name) => readFileSync(join(made.root, name), "utf8"),
  };
}

/** A project whose `.toy` files are served by the server beside this file. */
export function toyProject({ behaviour = "pull", wait = 50, ...options }) {
  const log = options.log ?? join(scratch(), "log");
  const toy = { command: process.execPath, args: [FAKE_SERVER, behaviour, log], extensions: ["toy"] };
  const starts = () => (existsSync(log) ? readFileSync(log, "utf8").trim().split("\n").map(Number) : []);
  return { ...project({ lsp: { wait, servers: { toy } }, ...options }), starts, log };
}

/** Rustup puts a `rust-analyzer` on the PATH whether or not it is installed. */
export function installed(name) {
  const path = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find((one) => existsSync(one));
  return path && (name !== "rust-analyzer" || spawnSync(path, ["--version"]).status === 0) ? path : undefined;
}

/** Makes a program the project's own, so that it comes before any on the PATH. */
export function install(root, name, path) {
  mkdirSync(join(root, "node_modules/.bin"), { recursive: true });
  symlinkSync(path, join(root, "node_modules/.bin", name));
}
