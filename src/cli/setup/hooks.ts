import { existsSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../errors.js";
import type { Hook } from "../../hooks/hook.js";
import { otherAgentFolders } from "../../instructions/folders.js";
import type { Settings } from "../../settings/settings.js";
import { readSettingsFile } from "../../settings/settings-file.js";
import { homeRelative } from "../display/paths.js";

/** Where Claude Code keeps a project's hooks. */
export const CLAUDE_SETTINGS = [".claude/settings.json", ".claude/settings.local.json"];

/** The hooks in Jeeves's settings and in Claude Code's. `trustedRoot` is the project's folder, if it is trusted. */
export async function findHooks(
  settings: Settings,
  trustedRoot: string | undefined,
  warn: (text: string) => void,
): Promise<Hook[]> {
  const own = settings.get("hooks");
  const sources = [
    ...(Object.keys(own).length > 0 ? [{ source: "your settings", hooks: own }] : []),
    ...(settings.get("claude_hooks") ? claudeHooks(trustedRoot, warn) : []),
  ];
  if (sources.length === 0) return [];
  const { parseHooks } = await import("../../hooks/parse-hooks.js");
  return sources.flatMap(({ source, hooks: written }) => {
    const { hooks, problems } = parseHooks(written, source);
    for (const problem of problems) warn(`Skipped a hook in ${source}: ${problem}.`);
    return hooks;
  });
}

/** As in "PreToolUse, Stop (.claude/settings.json)". */
export function describeHooks(hooks: readonly Hook[]): string {
  const eventsIn = (source: string) =>
    new Set(hooks.filter((hook) => hook.source === source).map(({ event }) => event));
  const sources = new Set(hooks.map(({ source }) => source));
  return [...sources].map((source) => `${[...eventsIn(source)].join(", ")} (${source})`).join(", ");
}

/** Another agent reads these files too, so a fault in one does not stop Jeeves. */
function claudeHooks(root: string | undefined, warn: (text: string) => void): { source: string; hooks: unknown }[] {
  const user = join(otherAgentFolders().claude, "settings.json");
  const project = root === undefined ? [] : CLAUDE_SETTINGS.map((name) => [join(root, name), name] as const);
  const files = [...new Map([[user, homeRelative(user)], ...project])].flatMap(([path, source]) => {
    try {
      return existsSync(path) ? [{ source, file: readSettingsFile(path) }] : [];
    } catch (error) {
      warn(`Skipped the hooks in ${source}: ${messageOf(error)}`);
      return [];
    }
  });
  if (files.findLast(({ file }) => file.disableAllHooks !== undefined)?.file.disableAllHooks === true) return [];
  return files.flatMap(({ source, file: { hooks } }) => (hooks ? [{ source, hooks }] : []));
}
