import { createHash } from "node:crypto";
import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { writePrivateFile } from "../../../src/workspace/atomic-write.js";

const CHECKSUM_BYTES = 32;
const HOUR_MS = 3_600_000;
const KEPT_HOURS = 14 * 24;

/**
 * A value that can be computed again. It is replaced in one step, so processes need no lock and a kill does no harm,
 * and a file that is damaged or of another version reads as absent.
 */
export class CacheFile<Value> {
  constructor(
    private readonly path: string,
    private readonly version: number,
  ) {}

  read(): Value | undefined {
    try {
      const bytes = readFileSync(this.path);
      const body = bytes.subarray(CHECKSUM_BYTES);
      if (!checksum(body).equals(bytes.subarray(0, CHECKSUM_BYTES))) return undefined;
      const { version, value } = deserialize(body);
      return version === this.version ? value : undefined;
    } catch {
      return undefined;
    }
  }

  write(value: Value): void {
    const body = serialize({ version: this.version, value });
    try {
      writePrivateFile(this.path, Buffer.concat([checksum(body), body]));
      sweep(dirname(this.path));
    } catch {
      // A full or read-only disk costs the next start some time, and nothing else.
    }
  }
}

/** A short name for any text. */
export function digest(text: string): string {
  return createHash("sha256").update(text).digest("hex").slice(0, 24);
}

function checksum(bytes: Uint8Array): Buffer {
  return createHash("sha256").update(bytes).digest();
}

/** Removes the files of projects long unchanged, and the drafts of killed processes. */
function sweep(folder: string): void {
  for (const name of readdirSync(folder)) {
    const hours = (Date.now() - statSync(join(folder, name)).mtimeMs) / HOUR_MS;
    if (hours > (name.endsWith(".tmp") ? 1 : KEPT_HOURS)) rmSync(join(folder, name), { force: true });
  }
}
