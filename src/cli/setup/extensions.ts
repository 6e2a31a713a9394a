import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { builtInTools } from "../../../tools/index.js";
import { manualTools } from "../../../tools/manual/index.js";
import { mcpServer } from "../../../tools/mcp/index.js";
import type { ServerSettings } from "../../../tools/mcp/settings.js";
import {
  type Extension,
  type Find,
  findAgents,
  findCommands,
  findSkills,
  findTools,
} from "../../../tools/user/discover.js";
import { addToolsEntry, folderInstructionsEntry } from "../../../tools/user/index.js";
import { isMarkdown, readFinds, type Skip, withUniqueTags } from "../../../tools/user/read-finds.js";
import { messageOf, UsageError } from "../../errors.js";
import type { Hook } from "../../hooks/hook.js";
import { otherAgentFolders } from "../../instructions/folders.js";
import { isRecord } from "../../protocol/call.js";
import { directories } from "../../settings/directories.js";
import type { Settings } from "../../settings/settings.js";
import { readSettingsFile } from "../../settings/settings-file.js";
import { tagsOf } from "../../toolkit/catalog.js";
import type { ToolEntry } from "../../toolkit/tool-entry.js";
import { Workspace } from "../../workspace/workspace.js";
import { CLAUDE_SETTINGS, findHooks } from "./hooks.js";
import { languageServerEntries } from "./language-servers.js";
import { openProjects, serversFrom } from "./projects.js";

export interface Extensions {
  /** The tools that a session has besides the built-in ones. */
  entries: readonly ToolEntry[];
  /** All that the user and a trusted project added. */
  added: readonly Extension[];
  hooks: readonly Hook[];
  /** The folder of the nearest trusted project, or else the one that Jeeves started in. */
  root: string;
  /** The folder of a project that was skipped for lack of trust. */
  untrusted: string | undefined;
}

export interface ExtensionOptions {
  settings: Settings;
  workspace: Workspace;
  notify(level: "info" | "warning", text: string): void;
}

/** The folders that hold Markdown extensions, by kind: Jeeves's own, then those that other agents read. */
const MARKDOWN_FOLDERS = [
  { kind: "skills", homes: ["jeeves", "claude", "agents"], find: findSkills },
  { kind: "commands", homes: ["jeeves", "claude"], find: findCommands },
  { kind: "agents", homes: ["jeeves", "claude"], find: findAgents },
] as const;

type Homes = Record<"jeeves" | "claude" | "agents", string>;

/** All that a project can bring. */
const PROJECT_PARTS = [
  ".jeeves/config.json",
  ".jeeves/tools",
  ...MARKDOWN_FOLDERS.flatMap(({ kind, homes }) => homes.map((home) => `.${home}/${kind}`)),
  ".mcp.json",
  ...CLAUDE_SETTINGS,
];

/** Asked for just before a user's module runs. What that logs must stay out of the answer and the JSON events. */
function library(): Promise<object> {
  Object.assign(console, new console.Console(process.stderr));
  return import("../../index.js");
}

/** Lays a trusted project's settings over the user's, and describes the extensions of both. None is run or started. */
export async function openExtensions({ settings, workspace, notify }: ExtensionOptions): Promise<Extensions> {
  const { root } = workspace;
  const { config } = directories();
  const warn = (text: string): void => notify("warning", text);
  const partsOf = (folder: string): string[] => projectParts(new Workspace(folder));
  const bringsSomething = (folder: string): boolean => partsOf(folder).length > 0;
  const { trusted, untrusted } = await openProjects({ settings, workspace, bringsSomething, warn });
  for (const folder of untrusted) {
    const how = "To use what it brings: jeeves trust, or /trust in a conversation.";
    warn(
      `Skipped ${partsOf(folder).join(", ")}, because ${folder === root ? "this folder" : folder} is not trusted. ${how}`,
    );
  }
  for (const { name, core } of builtInTools) {
    if (!core || settings.get(`tools.${name}.enabled`) !== false) continue;
    notify("warning", `${name} is a core tool and cannot be switched off. To forbid it: --disallow ${name}`);
  }

  const skip: Skip = (path, error) => notify("warning", `Skipped ${path}: ${messageOf(error)}`);
  const projects = trusted.map(projectHomes);
  const shared = [...trusted].reverse().map((folder) => serversFrom(root, folder, sharedServers(folder, skip)));
  const finds = [
    ...[config, ...projects.map(({ jeeves }) => jeeves)].flatMap((folder) => findTools(join(folder, "tools"), library)),
    ...markdownFinds({ ...otherAgentFolders(), jeeves: config }, projects),
    ...serverFinds(Object.assign({}, ...shared, settings.get("mcpServers"))),
  ];
  const found = await readFinds(finds, skip);
  // The user may have a tool or a server of their own for this job, under the same name.
  const ownTags = found.flatMap((one) => (one.entry && !isMarkdown(one) ? tagsOf(one.entry) : []));
  const isFree = (entry: ToolEntry): boolean => !tagsOf(entry).some((tag) => ownTags.includes(tag));
  const standard = [
    addToolsEntry(join(config, "tools"), library),
    folderInstructionsEntry,
    ...[...manualTools, ...(await languageServerEntries(workspace, settings))].filter(isFree),
  ];
  const added = withUniqueTags(found, [...builtInTools, ...standard], skip);
  const entries = [...standard, ...added.flatMap(({ entry }) => entry ?? [])];
  const hooks = await findHooks(settings, trusted[0], warn);
  const { values } = settings;
  if (
    [...Object.values(values.permissions), values.tools, values.mcpServers].some((part) => Object.keys(part).length > 0)
  ) {
    for (const text of await (await import("./review-setup.js")).reviewSetup(settings, entries, root)) warn(text);
  }
  return { entries, added, hooks, root: trusted[0] ?? root, untrusted: untrusted[0] };
}

/** Those of a project's parts that exist. They are not read: until the user trusts the folder, they are only names. */
export function projectParts({ root }: Workspace): string[] {
  // In the home folder, .claude and .agents are the user's own.
  const own = Object.values(otherAgentFolders()).map((folder) => new Workspace(folder).root);
  const isOwn = (part: string): boolean => own.includes(join(root, dirname(part)));
  return PROJECT_PARTS.filter((part) => existsSync(join(root, part)) && !isOwn(part));
}

/** Whether a project has a command or a skill of this name, going by the names of its files alone. */
export function projectHasCommand(root: string, name: string): boolean {
  const files = [join("commands", `${name.replaceAll(":", "/")}.md`), join("skills", name)];
  return Object.values(projectHomes(root)).some((home) => files.some((file) => existsSync(join(home, file))));
}

function projectHomes(root: string): Homes {
  return { jeeves: join(root, ".jeeves"), claude: join(root, ".claude"), agents: join(root, ".agents") };
}

/** In the order in which they win a name. */
function markdownFinds(own: Homes, projects: readonly Homes[]): Find[] {
  return MARKDOWN_FOLDERS.flatMap(({ kind, homes, find }) => {
    const users = (home: keyof Homes): Find[] => find(join(own[home], kind));
    const shared = (home: keyof Homes): Find[] =>
      projects.flatMap((project) => find(join(project[home], kind))).map((one) => ({ ...one, ofProject: true }));
    // The user's skill has always beaten a project's, as it does in Claude Code.
    if (kind === "skills") return homes.flatMap((home) => [...users(home), ...shared(home)]);
    return [...homes.flatMap(shared), ...homes.flatMap(users)];
  });
}

function serverFinds(servers: Record<string, unknown>): Find[] {
  return Object.entries(servers as Record<string, ServerSettings>).map(([name, server]) => ({
    path: `the MCP server ${name}`,
    read: async () => ({ kind: "server", name, server, entry: mcpServer(name, server) }),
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
