import type { ToolEntry } from "../agent/tool-entry.js";
import type { Settings } from "../settings/settings.js";
import type { Workspace } from "../workspace/workspace.js";

export interface Extensions {
  entries: readonly ToolEntry[];
}

/** The tools that a session has besides the built-in ones. */
export async function openExtensions(_: {
  settings: Settings;
  workspace: Workspace;
  notify(level: "info" | "warning", text: string): void;
}): Promise<Extensions> {
  return { entries: [] };
}
