import { closeSync, constants, fchmodSync, ftruncateSync, openSync, writeFileSync, writeSync } from "node:fs";

/**
 * Writes straight into a file, which is many times faster than replacing it, but not atomic: `isHalfWritten` knows
 * what a kill can leave. Returns false if the file needs more care, as a running program or a full disk does.
 */
export function overwrite(path: string, bytes: Buffer, mode: number, old?: { size: number; mode: number }): boolean {
  const oldSize = old?.size ?? 0;
  let file: number | undefined;
  try {
    file = openSync(path, constants.O_WRONLY | constants.O_CREAT | constants.O_NOFOLLOW, mode);
    // The file grows first, so that a full disk is found before any old byte is lost.
    const growth = bytes.subarray(oldSize);
    if (growth.length > 0 && writeSync(file, growth, 0, growth.length, oldSize) < growth.length) {
      ftruncateSync(file, oldSize);
      return false;
    }
    writeFileSync(file, bytes.subarray(0, oldSize));
    if (bytes.length < oldSize) ftruncateSync(file, bytes.length);
    if (old?.mode !== mode) fchmodSync(file, mode);
    return true;
  } catch {
    return false;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** Whether `now` holds nothing but bytes of `old` and `next`, each in its place. */
export function isHalfWritten(now: Buffer, old: Buffer, next: Buffer): boolean {
  const isLongEnough = now.length >= Math.min(old.length, next.length);
  return isLongEnough && now.every((byte, index) => byte === old[index] || byte === next[index]);
}
