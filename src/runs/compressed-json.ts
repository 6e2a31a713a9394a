import { readFileSync } from "node:fs";
import { constants, gunzipSync, gzipSync } from "node:zlib";
import { writePrivateFile } from "../workspace/atomic-write.js";

export function writeCompressedJson(path: string, value: object): void {
  writePrivateFile(path, gzipSync(JSON.stringify(value), { level: constants.Z_BEST_SPEED }));
}

/** Undefined if the file is missing, empty or damaged. */
export function readCompressedJson(path: string): unknown {
  try {
    return JSON.parse(gunzipSync(readFileSync(path)).toString());
  } catch {
    return undefined;
  }
}
