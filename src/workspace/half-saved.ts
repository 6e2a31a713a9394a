import { statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const PAGE_BYTES = 4096;
const LONGEST_SAVE_MS = 5000;
const USUAL_SAVE_MS = 200;
const POLL_MS = 5;

/**
 * In the middle of a save a file is missing, empty, or cut off at a page's end. Taken for the user's text, that would
 * destroy the rest, so this waits for the save to end. `earlier` is what the file held before.
 */
export async function whenSaved<Bytes extends Buffer | undefined>(read: () => Bytes, earlier: Buffer): Promise<Bytes> {
  const deadline = Date.now() + LONGEST_SAVE_MS;
  for (;;) {
    const bytes = read();
    if (!isCutOff(bytes, earlier) || Date.now() > deadline) return bytes;
    await sleep(POLL_MS);
  }
}

export function isCutOff(bytes: Buffer | undefined, earlier: Buffer): boolean {
  return !bytes || (bytes.length % PAGE_BYTES === 0 && bytes.length < earlier.length);
}

/** As `whenSaved`, with no earlier text to compare: a file that may be cut off gets a moment from its last change. */
export async function readSaved<File extends { bytes: Buffer } | undefined>(
  path: string,
  read: () => File,
): Promise<File> {
  const deadline = Date.now() + USUAL_SAVE_MS;
  for (;;) {
    const file = read();
    if (!file || file.bytes.length % PAGE_BYTES !== 0 || Date.now() > deadline) return file;
    if (Date.now() - (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) > USUAL_SAVE_MS) return file;
    await sleep(POLL_MS);
  }
}
