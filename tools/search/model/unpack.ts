import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { brotliDecompressSync } from "node:zlib";
import { writePrivateFile } from "../../../src/workspace/atomic-write.js";
import { digest } from "../cache/cache-file.js";

/**
 * Unpacks a folder of `NAME.br` files into a folder under `parent`, and gives that folder. Files that are already whole
 * stay as they are. The rest are replaced in one step, since loading a damaged library would crash the process.
 */
export function unpack(packed: string, parent: string): string {
  const list = readFileSync(join(packed, "checksums.json"), "utf8");
  const checksums: Record<string, string> = JSON.parse(list);
  const folder = join(parent, digest(list));
  for (const [name, checksum] of Object.entries(checksums)) {
    const path = join(folder, name);
    if (checksumOf(path) === checksum) continue;
    try {
      writePrivateFile(path, brotliDecompressSync(readFileSync(join(packed, `${name}.br`))));
    } catch (error) {
      // Windows cannot replace a library that another process has just unpacked and loaded.
      if (checksumOf(path) !== checksum) throw error;
    }
  }
  return folder;
}

function checksumOf(path: string): string | undefined {
  try {
    return createHash("sha256").update(readFileSync(path)).digest("hex");
  } catch {
    return undefined;
  }
}
