import { lstatSync } from "node:fs";
import { join } from "node:path";
import { projectFiles } from "./ripgrep.js";

/**
 * Each file of a project that is not ignored, by its absolute path, with a stamp that changes when the file does.
 * Undefined for a project of more than `limit` files.
 */
export async function fileStamps(root: string, limit: number): Promise<Map<string, string> | undefined> {
  const stamps = new Map<string, string>();
  for await (const name of projectFiles({ cwd: root })) {
    const path = join(root, name);
    if (stamps.set(path, stampOf(path)).size > limit) return undefined;
  }
  return stamps;
}

export function stampOf(path: string): string {
  try {
    // A program can set the time of modification back, but not the time of change.
    const { size, mtimeMs, ctimeMs, ino } = lstatSync(path);
    return `${size} ${mtimeMs} ${ctimeMs} ${ino}`;
  } catch {
    return "";
  }
}
