import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import type { Workspace } from "../../workspace/workspace.js";

/** What judges or confines a command runs unasked, so it must not come from the project, as with `node_modules/.bin`. */
export function pathOutside(project: Workspace): string[] {
  return (process.env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder) && !project.contains(folder));
}

export function locateOutside(program: string, project: Workspace): string {
  const path = findOutside(program, project);
  if (!path) throw new Error(`${program} is not on the PATH, outside the project`);
  return path;
}

export function findOutside(program: string, project: Workspace): string | undefined {
  const name = process.platform === "win32" ? `${program}.exe` : program;
  return pathOutside(project)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path));
}
