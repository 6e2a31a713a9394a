import { tmpdir } from "node:os";
import { dirname } from "node:path";
import { hasCode } from "../errors.js";

/** Why a write failed and what to do, in words. Undefined when the disk is not the cause. */
export function diskProblem(error: unknown, folder = folderOf(error)): string | undefined {
  const isTemporary = folder === tmpdir();
  const place = isTemporary ? `the temporary folder ${folder}` : folder;
  const elsewhere = isTemporary ? ", or set TMPDIR to another folder" : "";
  if (hasCode(error, "ENOSPC", "EDQUOT"))
    return `The disk${place ? ` that holds ${place}` : ""} is full. Free some space${elsewhere}.`;
  if (hasCode(error, "EROFS", "EACCES") && place)
    return `Jeeves may not write to ${place}. Make it writable${elsewhere}.`;
  if (hasCode(error, "ENOENT") && isTemporary)
    return `The temporary folder ${folder} does not exist. Create it${elsewhere}.`;
  return undefined;
}

function folderOf(error: unknown): string | undefined {
  return error instanceof Error && "path" in error ? dirname(String(error.path)) : undefined;
}
