import { existsSync } from "node:fs";
import { join, relative, resolve, sep } from "node:path";
import { messageOf } from "../../errors.js";
import { otherAgentFolders } from "../../instructions/folders.js";
import { rebasePath, rebaseRule } from "../../permissions/rules/rebase.js";
import { whyNotARule } from "../../permissions/rules/rules.js";
import type { ProjectFile, Settings } from "../../settings/settings.js";
import { readSettingsFile } from "../../settings/settings-file.js";
import { isTree, type Tree, valueAt } from "../../settings/tree.js";
import { foldersUp, isWithin, repositoryRoot, Workspace } from "../../workspace/workspace.js";
import { CLAUDE_SETTINGS } from "./hooks.js";

/** The folders at and above the one that Jeeves starts in that bring something, innermost first. */
export interface Projects {
  trusted: string[];
  /** Those in this repository that the user has not trusted. */
  untrusted: string[];
}

interface ProjectOptions {
  settings: Settings;
  workspace: Workspace;
  bringsSomething(folder: string): boolean;
  warn(text: string): void;
}

/**
 * Lays the settings of the trusted projects around the workspace over the user's. A repository inside a trusted project
 * is not trusted by that: it gets the project's bans, and nothing that would run or allow anything.
 */
export async function openProjects({ settings, workspace, bringsSomething, warn }: ProjectOptions): Promise<Projects> {
  const { root } = workspace;
  const top = repositoryRoot(root);
  const candidates = foldersUp(root).filter(bringsSomething);
  const granted = candidates.length > 0 ? await onlyTrusted(candidates) : [];
  const trusted = granted.filter((folder) => !top || isWithin(top, folder));
  const claude = (path: string, folder: string): ProjectFile[] =>
    settings.get("claude_rules")
      ? claudeBans(path, warn).map((tree) => ({ path, tree: seenFrom(root, folder, tree) }))
      : [];
  const files = [...granted].reverse().flatMap((folder) => {
    const path = join(folder, ".jeeves", "config.json");
    const written = readSettingsFile(path);
    const own = { path, tree: seenFrom(root, folder, trusted.includes(folder) ? written : bansOf(written)) };
    return [own, ...CLAUDE_SETTINGS.flatMap((name) => claude(join(folder, name), folder))];
  });
  settings.useProjectFiles([...claude(join(otherAgentFolders().claude, "settings.json"), root), ...files]);
  return {
    trusted,
    untrusted: candidates.filter((folder) => !granted.includes(folder) && isWithin(top ?? root, folder)),
  };
}

/** The MCP servers of the project in `folder`, made to start there although Jeeves starts in `start`. */
export function serversFrom(start: string, folder: string, servers: Tree): Tree {
  const moved = Object.entries(servers).map(([name, server]) => {
    const cwd = valueAt(server, ["cwd"]) ?? ".";
    const stays = start === folder || !isTree(server) || typeof cwd !== "string" || /^[$~]/.test(cwd);
    return [name, stays ? server : { ...server, cwd: resolve(folder, cwd) }];
  });
  return Object.fromEntries(moved);
}

async function onlyTrusted(folders: readonly string[]): Promise<string[]> {
  const { Trust } = await import("../../permissions/trust.js");
  return folders.filter((folder) => new Trust(new Workspace(folder)).granted);
}

function bansOf({ permissions }: Tree): Tree {
  return isTree(permissions) ? { permissions: { ...permissions, allowed: undefined } } : {};
}

/** Claude Code's `deny` and `ask` lists. What the user allowed another agent is not taken over. */
function claudeBans(path: string, warn: (text: string) => void): Tree[] {
  try {
    const { permissions } = existsSync(path) ? readSettingsFile(path) : {};
    const isRule = (entry: unknown): boolean => {
      if (typeof entry !== "string") return false;
      const problem = whyNotARule(entry);
      if (problem) warn(`Skipped a rule in ${path}: ${problem}`);
      return !problem;
    };
    const list = (name: string): unknown[] => [valueAt(permissions, [name]) ?? []].flat().filter(isRule);
    return permissions ? [{ permissions: { disallowed: list("deny"), needs_approval: list("ask") } }] : [];
  } catch (error) {
    warn(`Skipped the rules in ${path}: ${messageOf(error)}`);
    return [];
  }
}

/** The settings of the project in `folder`, with their paths made to mean the same from `start`. */
function seenFrom(start: string, folder: string, tree: Tree): Tree {
  const down = relative(folder, start).split(sep).join("/");
  const { permissions, mcpServers, check } = tree;
  if (!down) return tree;
  return {
    ...tree,
    ...(isTree(permissions) && { permissions: rebaseLists(permissions, down) }),
    ...(isTree(mcpServers) && { mcpServers: serversFrom(start, folder, mcpServers) }),
    ...(typeof check === "string" && check.trim() && { check: `cd ${relative(start, folder)} && ${check}` }),
  };
}

/** What is not a list of texts is left for the settings to report. */
function rebaseLists(permissions: Tree, down: string): Tree {
  const lists = Object.entries(permissions).map(([name, list]) => {
    if (!Array.isArray(list) || list.some((entry) => typeof entry !== "string")) return [name, list];
    if (name === "secrets") return [name, list.map((glob) => rebasePath(glob, down, true))];
    return [name, list.flatMap((entry) => rebaseRule(entry, down, name !== "allowed"))];
  });
  return Object.fromEntries(lists);
}
