import { delimiter, dirname, isAbsolute, join } from "node:path";
import { isExecutable } from "../../../src/processes/executable.js";
import type { AgentContext } from "../../../src/toolkit/tool.js";

export function pathFolders({ environment }: AgentContext): string[] {
  return (environment.PATH ?? environment.Path ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
}

/** Without the project's folders: reading a manual needs no approval, so it must not run `node_modules/.bin/man`. */
export function systemFolders(context: AgentContext): string[] {
  const { workspace } = context;
  const wholeDisk = dirname(workspace.root) === workspace.root;
  return pathFolders(context).filter((folder) => wholeDisk || !workspace.contains(folder));
}

export function findProgram(name: string, folders: readonly string[]): string | undefined {
  if (/[\\/]/.test(name)) return undefined;
  const file = process.platform === "win32" ? `${name}.exe` : name;
  return folders.map((folder) => join(folder, file)).find(isExecutable);
}
