import { homedir } from "node:os";
import { isAbsolute } from "node:path";
import { isWithin } from "../../workspace/workspace.js";

/** A path with `~` for the home folder. */
export function homeRelative(path: string): string {
  return isAbsolute(path) && isWithin(homedir(), path) ? path.replace(homedir(), "~") : path;
}
