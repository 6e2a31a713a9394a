import { isUtf8 } from "node:buffer";
import { lstatSync, mkdirSync, readFileSync, readlinkSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { hasCode, messageOf, UsageError } from "../errors.js";
import { writePrivateFile } from "../workspace/atomic-write.js";
import { parseJsonc, patchJsonc } from "./jsonc.js";
import { FORMAT_VERSION } from "./schema.js";
import type { Change, Tree } from "./tree.js";

const NEW_FILE = `{\n  "version": ${FORMAT_VERSION}\n}\n`;
// The waits add up to more than `stale`, so a lock left by a killed process is taken over.
const LOCK = { realpath: false, stale: 10_000, retries: { retries: 80, minTimeout: 10, maxTimeout: 200 } };

/** A missing file reads as empty. */
export function readSettingsFile(path: string): Tree {
  return parseJsonc(decode(readBytes(path)).text, path);
}

/** Patches the file as it is now, so that what another process saved survives. Returns the new contents. */
export async function saveSettingsFile(path: string, changes: readonly Change[]): Promise<Tree> {
  const { default: lockfile } = await import("proper-lockfile");
  try {
    const target = followLinks(path);
    mkdirSync(dirname(target), { recursive: true, mode: 0o700 });
    const release = await lockfile.lock(target, LOCK);
    try {
      const { text, encode } = decode(readBytes(target));
      parseJsonc(text, path);
      const patched = changes.reduce(patchJsonc, text.trim() ? text : NEW_FILE);
      const tree = parseJsonc(patched, path);
      writePrivateFile(target, encode(patched));
      return tree;
    } finally {
      await release();
    }
  } catch (error) {
    if (error instanceof UsageError) throw error;
    throw new UsageError(`Cannot save ${path}: ${messageOf(error)}. Check that its folder can be written to.`);
  }
}

function readBytes(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    if (hasCode(error, "ENOENT", "ENOTDIR")) return Buffer.alloc(0);
    throw new UsageError(`Cannot read ${path}: ${messageOf(error)}. Check that it is a file that you may read.`);
  }
}

/** The file that a write must replace for a link to stay a link. It may not exist yet. */
function followLinks(path: string): string {
  try {
    return realpathSync(path);
  } catch (error) {
    if (!hasCode(error, "ENOENT")) throw error;
    if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return path;
    return followLinks(resolve(realpathSync(dirname(path)), readlinkSync(path)));
  }
}

/** Reads each encoding that Notepad offers. Each is written back in kind. */
function decode(bytes: Buffer): { text: string; encode(text: string): Buffer } {
  const mark = bytes.toString("hex", 0, 3);
  const utf16 = (text: string): Buffer => Buffer.from(`\uFEFF${text}`, "utf16le");
  const as = (encoding: string): string => new TextDecoder(encoding).decode(bytes);
  if (mark.startsWith("fffe")) return { text: as("utf-16le"), encode: utf16 };
  if (mark.startsWith("feff")) return { text: as("utf-16be"), encode: (text) => utf16(text).swap16() };
  if (mark === "efbbbf") return { text: as("utf-8"), encode: (text) => Buffer.from(`\uFEFF${text}`) };
  if (isUtf8(bytes)) return { text: as("utf-8"), encode: (text) => Buffer.from(text) };
  return { text: as("windows-1252"), encode: ansi };
}

/**
 * "ANSI" may be any code page, so each byte that was read goes back as it was. A character that has no byte came with
 * a new value, where JSON can escape it.
 */
function ansi(text: string): Buffer {
  const page = new TextDecoder("windows-1252").decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));
  const bytes = text.replace(/[\u0080-\uffff]/g, (unit) => {
    const byte = page.indexOf(unit);
    return byte < 0 ? `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}` : String.fromCharCode(byte);
  });
  return Buffer.from(bytes, "latin1");
}
