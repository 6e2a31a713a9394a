import { accessSync, constants, existsSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import { hasCode } from "../errors.js";

/** Why a write in `folder` failed and what to do, in words. Undefined when the disk is not the cause. */
export function diskProblem(error: unknown, folder = folderOf(error)): string | undefined {
  const isTemporary = folder === tmpdir();
  const elsewhere = isTemporary ? ", or set TMPDIR to another folder" : "";
  const place = isTemporary ? `the temporary folder ${folder}` : folder;
  if (hasCode(error, "ENOSPC", "EDQUOT")) {
    return `The disk${place ? ` that holds ${place}` : ""} is full. Free some space${elsewhere}.`;
  }
  if (!folder || !hasCode(error, "EROFS", "EACCES", "ENOENT")) return undefined;
  const existing = nearestExisting(folder);
  if (isTemporary && existing !== folder)
    return `The temporary folder ${folder} does not exist. Create it${elsewhere}.`;
  // On a read-only disk, a recursive mkdir reports ENOENT.
  const { syscall = "" } = error as NodeJS.ErrnoException;
  const writes =
    hasCode(error, "EROFS") ||
    /^(mkdir|mkdtemp|rename)$/.test(syscall) ||
    (hasCode(error, "EACCES") && !existsSync(pathOf(error) ?? ""));
  if (!writes || isWritable(existing)) return undefined;
  return `The ${isTemporary ? "temporary " : ""}folder ${existing} is read-only. Make it writable${elsewhere}.`;
}

function folderOf(error: unknown): string | undefined {
  const path = pathOf(error);
  return path && dirname(path);
}

function pathOf(error: unknown): string | undefined {
  return error instanceof Error && "path" in error ? String(error.path) : undefined;
}

function nearestExisting(folder: string): string {
  return existsSync(folder) || dirname(folder) === folder ? folder : nearestExisting(dirname(folder));
}

function isWritable(folder: string): boolean {
  try {
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}
