import { createHash } from "node:crypto";
import { join } from "node:path";
import { directories } from "../../settings/directories.js";
import { writePrivateFile } from "../../workspace/atomic-write.js";

/** A pasted image becomes a file outside the project, so that it stays open, and can be closed, like any other. */
export function savePastedImage(bytes: Uint8Array, extension: string): string {
  const name = createHash("sha256").update(bytes).digest("hex").slice(0, 16);
  const path = join(directories().state, "images", `${name}.${extension}`);
  writePrivateFile(path, bytes);
  return path;
}
