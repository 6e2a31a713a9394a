import { accessSync, constants, existsSync } from "node:fs";
import { messageOf } from "../../errors.js";
import { trustedFolders } from "../../permissions/trust.js";
import { directories } from "../../settings/directories.js";
import { Settings, settingsPath } from "../../settings/settings.js";
import { readSettingsFile } from "../../settings/settings-file.js";
import { foldersUp, Workspace } from "../../workspace/workspace.js";
import { homeRelative } from "../display/paths.js";
import { type SessionFlags, settingsFrom } from "../flags.js";
import { type Extensions, openExtensions } from "../setup/extensions.js";
import { type Finding, findingsOn } from "./finding.js";

/** What a run in this folder would start with. */
export interface Setup {
  workspace: Workspace;
  settings: Settings;
  /** The user's file as it stands, invalid values included. */
  written?: unknown;
  /** Missing when a settings file cannot be read. It is then unknown which model and servers are meant. */
  extensions?: Extensions;
  trusted: boolean;
  offline: boolean;
  signal: AbortSignal;
}

export const UNREADABLE = "Not checked, because the settings cannot be read.";

const { ok, warning, failed } = findingsOn("settings");

/** Loads the settings as a run would, but reports what is wrong with them and goes on. */
export async function openSetup(flags: SessionFlags, signal: AbortSignal) {
  const workspace = new Workspace();
  const trusted = trustedFolders(workspace).length > 0;
  const setup: Setup = { workspace, settings: new Settings(), trusted, offline: flags.offline === true, signal };
  const findings: Finding[] = unwritableFolders();
  const report = (error: unknown): void => void findings.push(failed(messageOf(error)));
  const path = settingsPath();
  try {
    setup.written = readSettingsFile(path);
  } catch (error) {
    report(error);
    return { setup, findings };
  }
  const settings = settingsFrom(flags);
  const notify = (_: string, text: string): void => void findings.push(warning(text));
  setup.settings = settings;
  setup.extensions = await openExtensions({ settings, workspace, notify }).catch((error) => void report(error));
  findings.push(
    ...settings.problems.map((text) => failed(text, "Edit the file, or use: jeeves api KEY VALUE (or KEY unset)")),
    ...settings.warnings.map((text) => warning(text)),
  );
  const source = existsSync(path) ? homeRelative(path) : `The defaults; there is no ${homeRelative(path)}`;
  return { setup, findings: findings.length > 0 ? findings : [ok(source)] };
}

function unwritableFolders(): Finding[] {
  return Object.entries(directories()).flatMap(([kind, folder]) => {
    try {
      const nearest = foldersUp(folder).find((one) => existsSync(one)) ?? folder;
      // The slash makes a file in the way an error.
      accessSync(`${nearest}/.`, constants.W_OK);
      return [];
    } catch {
      const fix = `Make it a writable folder, or set XDG_${kind.toUpperCase()}_HOME to one.`;
      return [(kind === "state" ? failed : warning)(`Nothing can be saved in ${homeRelative(folder)}.`, fix)];
    }
  });
}
