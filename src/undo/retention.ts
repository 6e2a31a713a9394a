import { rmSync } from "node:fs";
import { bytesIn } from "../workspace/folders.js";
import { statsOf } from "./file-state.js";
import { projectFolders, requestFolders } from "./folders.js";
import { RequestLog } from "./request-log.js";

const MAX_REQUESTS = 100;
const MAX_BYTES = 500 * 1024 * 1024;
const MAX_AGE_MS = 30 * 24 * 60 * 60 * 1000;

export interface Runs {
  /** The id of the run that is recording. */
  run?: string;
  /** Whether any process has the run with this id open. */
  isOpen?: (run: string) => boolean;
}

/**
 * Makes room for one more log in `project`, and removes the projects in `directory` that were left long ago. An open
 * run keeps its logs, so that it can be rewound. Only the run that is recording gives up its own, and only for size.
 */
export function applyLimits(directory: string, project: string, { run, isOpen }: Runs): void {
  const openOwner = (folder: string): string | undefined => {
    const owner = new RequestLog(folder).owner()?.run;
    return owner !== undefined && isOpen?.(owner) ? owner : undefined;
  };
  let bytes = 0;
  for (const [index, folder] of requestFolders(project).entries()) {
    bytes += bytesIn(folder);
    // The newest stays whatever its size.
    const isTooLarge = index > 0 && bytes > MAX_BYTES;
    if (!isTooLarge && index + 1 < MAX_REQUESTS && !isOld(folder)) continue;
    const owner = openOwner(folder);
    if (owner === undefined || (owner === run && isTooLarge)) remove(folder);
  }
  for (const other of projectFolders(directory)) {
    if (other !== project && isOld(other) && !requestFolders(other).some(openOwner)) remove(other);
  }
}

function isOld(path: string): boolean {
  return Date.now() - (statsOf(path)?.mtimeMs ?? Date.now()) > MAX_AGE_MS;
}

function remove(path: string): void {
  rmSync(path, { recursive: true, force: true });
}
