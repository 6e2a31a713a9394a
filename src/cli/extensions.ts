import { existsSync } from "node:fs";
import { join } from "node:path";
import { builtInTools } from "../../tools/index.js";
import { mcpServer } from "../../tools/mcp/index.js";
import type { ServerSettings } from "../../tools/mcp/settings.js";
import { discover, type Find } from "../../tools/user/discover.js";
import { addToolsEntry } from "../../tools/user/index.js";
import { messageOf, UsageError } from "../errors.js";
import { isRecord } from "../protocol/call.js";
import { directories } from "../settings/directories.js";
import type { Settings } from "../settings/settings.js";
import { readSettingsFile } from "../settings/settings-file.js";
import { Catalog } from "../toolkit/catalog.js";
import type { ToolEntry } from "../toolkit/tool-entry.js";
import type { Workspace } from "../workspace/workspace.js";

export interface Extensions {
  /** The tools that a session has besides the built-in ones. */
  entries: readonly ToolEntry[];
}

export interface ExtensionOptions {
  settings: Settings;
  workspace: Workspace;
  notify(level: "info" | "warning", text: string): void;
}

/** All that a project can bring. */
const PROJECT_PARTS = [".jeeves/config.json", ".jeeves/tools", ".jeeves/skills", ".mcp.json"];

/** Asked for just before a user's module runs. What that logs must stay out of the answer and the JSON events. */
function library(): Promise<object> {
  Object.assign(console, new console.Console(process.stderr));
  return import("../index.js");
}

/** Lays a trusted project's settings over the user's, and describes the extensions of both. None is run or started. */
export async function openExtensions({ settings, workspace, notify }: ExtensionOptions): Promise<Extensions> {
  const { root } = workspace;
  const { config } = directories();
  const parts = projectParts(workspace);
  const trusted = parts.length > 0 && new (await import("../permissions/trust.js")).Trust(workspace).granted;
  if (trusted) settings.useProject(root);
  else settings.leaveProject();
  if (parts.length > 0 && !trusted) {
    const how = "To use what it brings: jeeves trust, or /trust in a conversation.";
    notify("warning", `Skipped ${parts.join(", ")}, because this folder is not trusted. ${how}`);
  }
  for (const { name, core } of builtInTools) {
    if (!core || settings.get(`tools.${name}.enabled`) !== false) continue;
    notify("warning", `${name} is a core tool and cannot be switched off. To forbid it: --disallow ${name}`);
  }

  const skip = (path: string, error: unknown): void => notify("warning", `Skipped ${path}: ${messageOf(error)}`);
  const finds = [
    ...discover(config, library),
    ...(trusted ? discover(join(root, ".jeeves"), library) : []),
    ...serverFinds({ ...(trusted && sharedServers(root, skip)), ...settings.get("mcpServers") }),
  ];
  const addTools = addToolsEntry(join(config, "tools"), library);
  return { entries: [addTools, ...usable(finds, [...builtInTools, addTools], skip)] };
}

/** Those of a project's parts that exist. They are not read: until the user trusts the folder, they are only names. */
export function projectParts({ root }: Workspace): string[] {
  return PROJECT_PARTS.filter((part) => existsSync(join(root, part)));
}

type Skip = (path: string, error: unknown) => void;

/** One that cannot be read, or whose tag is taken, is skipped and harms no other. */
function usable(finds: readonly Find[], builtIn: readonly ToolEntry[], skip: Skip): ToolEntry[] {
  const catalog = new Catalog();
  for (const entry of finds.length > 0 ? builtIn : []) catalog.add(entry);
  return finds.flatMap(({ path, read }) => {
    try {
      const entry = read();
      if (entry) catalog.add(entry);
      return entry ?? [];
    } catch (error) {
      skip(path, error);
      return [];
    }
  });
}

function serverFinds(servers: Record<string, unknown>): Find[] {
  return Object.entries(servers).map(([name, settings]) => ({
    path: `the MCP server ${name}`,
    read: () => mcpServer(name, settings as ServerSettings),
  }));
}

/** The servers in .mcp.json. Other agents read that file too, so a fault in it does not stop Jeeves. */
function sharedServers(root: string, skip: Skip): Record<string, unknown> {
  try {
    const file = readSettingsFile(join(root, ".mcp.json"));
    if (isRecord(file.mcpServers)) return file.mcpServers;
    if (Object.keys(file).length === 0) return {};
    throw new UsageError('its servers must be given by name, as in { "mcpServers": { "NAME": { … } } }.');
  } catch (error) {
    skip(".mcp.json", error);
    return {};
  }
}
