import { lstatSync } from "node:fs";
import { join } from "node:path";
import { projectFiles } from "./ripgrep.js";
import { stampOf } from "./text-file.js";

/**
 * Each file of a project that is not ignored, by its absolute path, with a stamp that changes when the file does.
 * Undefined for a project of more than `limit` files.
 */
export async function fileStamps(root: string, limit: number): Promise<Map<string, string> | undefined> {
  const stamps = new Map<string, string>();
  for await (const name of projectFiles({ cwd: root })) {
    const path = join(root, name);
    if (stamps.set(path, stampAt(path)).size > limit) return undefined;
  }
  return stamps;
}

/** Empty when nothing is there. */
export function stampAt(path: string): string {
  try {
    return stampOf(lstatSync(path, { bigint: true }));
  } catch {
    return "";
  }
}
