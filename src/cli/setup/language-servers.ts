import { diagnosticsEntry, hasLanguageServer, navigationEntry } from "../../../tools/lsp/index.js";
import type { Settings } from "../../settings/settings.js";
import type { ToolEntry } from "../../toolkit/tool-entry.js";
import type { Workspace } from "../../workspace/workspace.js";

/** A language server runs a project's code, so it needs the folder to be trusted. Without one, nothing is listed. */
export async function languageServerEntries(workspace: Workspace, settings: Settings): Promise<ToolEntry[]> {
  const isTrusted = async (): Promise<boolean> =>
    (await import("../../permissions/trust.js")).trustedFolders(workspace).length > 0;
  const listed = hasLanguageServer(workspace.root, settings.get("tools").lsp, process.env) && (await isTrusted());
  return [diagnosticsEntry(isTrusted), ...(listed ? [navigationEntry] : [])];
}
