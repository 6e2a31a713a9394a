import { chmodSync, existsSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { ServerSettings } from "../../../tools/mcp/server-settings.js";
import { UsageError } from "../../errors.js";
import { assertAcceptable } from "../../settings/review.js";
import { settingsPath } from "../../settings/settings.js";
import { readSettingsFile, saveSettingsFile } from "../../settings/settings-file.js";
import { isTree, type Tree, valueAt } from "../../settings/tree.js";

export const SCOPES = ["user", "project"] as const;
export type Scope = (typeof SCOPES)[number];

/** Saves a new server for the user, or in the project's .mcp.json. Gives the file. */
export async function addServer(name: string, server: ServerSettings, scope: Scope, root: string): Promise<string> {
  if (!/^[A-Za-z][\w-]{0,39}$/.test(name) || name.includes("__")) {
    throw new UsageError(
      `"${name}" cannot name a server. Use up to 40 letters, digits, - and single _, a letter first.`,
    );
  }
  const path = scope === "user" ? settingsPath() : join(root, ".mcp.json");
  if (holds(path, name)) throw new UsageError(`${path} has a server named ${name}. First: jeeves mcp remove ${name}`);
  await save(path, name, server);
  return path;
}

/**
 * Copies the servers of another agent's JSON file into the user's settings, but for names that are there already.
 * Claude Code's file also has servers for single folders, of which those for `root` are taken.
 */
export async function importServers(path: string, root: string): Promise<{ added: string[]; kept: string[] }> {
  if (!existsSync(path)) throw new UsageError(`${path} does not exist. Name a JSON file that has mcpServers.`);
  const file = readSettingsFile(path);
  const sections = [valueAt(file, ["mcpServers"]), valueAt(file, ["projects", root, "mcpServers"])];
  const servers: Tree = Object.assign({}, ...sections.filter(isTree));
  const names = Object.keys(servers);
  if (names.length === 0) throw new UsageError(`${path} has no servers under mcpServers.`);
  const added = names.filter((name) => !holds(settingsPath(), name));
  const changes = added.map((name) => ({ path: ["mcpServers", name], value: servers[name] }));
  assertAcceptable(changes);
  await saveSettingsFile(settingsPath(), changes);
  return { added, kept: names.filter((name) => !added.includes(name)) };
}

/** Gives the file that held the server. */
export async function removeServer(name: string, scope: Scope | undefined, root: string): Promise<string> {
  const paths = filesHolding(name, root).filter((path) => !scope || (path === settingsPath()) === (scope === "user"));
  const [path] = paths;
  if (!path) throw new UsageError(`There is no server named ${name} to remove. jeeves mcp list shows them.`);
  if (!scope && paths.length > 1) throw new UsageError(`${name} is in ${paths.join(" and ")}. Choose with --scope.`);
  await save(path, name, undefined);
  return path;
}

/** The files that name a server, the one that wins first. */
export function filesHolding(name: string, projectRoot: string | undefined): string[] {
  const inProject = (file: string): string[] => (projectRoot ? [join(projectRoot, file)] : []);
  const paths = [...inProject(".jeeves/config.json"), settingsPath(), ...inProject(".mcp.json")];
  return paths.filter((path) => holds(path, name));
}

function holds(path: string, name: string): boolean {
  return valueAt(readSettingsFile(path), ["mcpServers", name]) !== undefined;
}

/** A project's file is shared with people and other agents, so it is neither made private nor given a `version`. */
async function save(path: string, name: string, value: ServerSettings | undefined): Promise<void> {
  const isShared = path !== settingsPath();
  if (isShared && !existsSync(path)) writeFileSync(path, '{\n  "mcpServers": {}\n}\n');
  const mode = isShared ? statSync(path).mode : undefined;
  await saveSettingsFile(path, [{ path: ["mcpServers", name], value }]);
  if (mode !== undefined) chmodSync(path, mode);
}
