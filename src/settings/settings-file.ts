import { lstatSync, mkdirSync, readlinkSync, realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { hasCode, messageOf, UsageError } from "../errors.js";
import { writePrivateFile } from "../workspace/atomic-write.js";
import { diskProblem } from "../workspace/disk-problem.js";
import { type Encoding, UTF8, WESTERN } from "../workspace/encoding.js";
import { decodeText, encodeText, readBytes, type TextFile } from "../workspace/text-file.js";
import { parseJsonc, patchJsonc, repeatedKeys } from "./jsonc.js";
import { FORMAT_VERSION } from "./schema.js";
import type { Change, Tree } from "./tree.js";

const NEW_FILE = `{\n  "version": ${FORMAT_VERSION}\n}\n`;
// The waits add up to more than `stale`, so a lock left by a killed process is taken over.
const LOCK = { realpath: false, stale: 10_000, retries: { retries: 80, minTimeout: 10, maxTimeout: 200 } };

/** A missing file reads as empty. */
export function readSettingsFile(path: string): Tree {
  return parseJsonc(readJsonText(path)?.text ?? "", path);
}

/** Warnings about the keys that the file, as it is now, sets twice. A file that cannot be read has none. */
export function repeatedKeysIn(path: string): string[] {
  try {
    return repeatedKeys(readJsonText(path)?.text ?? "").map((warning) => `${path}: ${warning}`);
  } catch {
    return [];
  }
}

/** Patches the file as it is now, so that what another process saved survives. Returns the new contents. */
export async function saveSettingsFile(path: string, changes: readonly Change[]): Promise<Tree> {
  const { default: lockfile } = await import("proper-lockfile");
  try {
    const target = followLinks(path);
    mkdirSync(dirname(target), { recursive: true, mode: 0o700 });
    const release = await lockfile.lock(target, LOCK);
    try {
      const file = readJsonText(target);
      const text = file?.text ?? "";
      parseJsonc(text, path);
      const patched = changes.reduce(patchJsonc, text.trim() ? text : NEW_FILE);
      const tree = parseJsonc(patched, path);
      writePrivateFile(target, encodeText(escapeFor(file?.encoding ?? UTF8, patched), file).bytes);
      return tree;
    } finally {
      await release();
    }
  } catch (error) {
    if (error instanceof UsageError) throw error;
    throw new UsageError(
      `Cannot save ${path}: ${diskProblem(error) ?? `${messageOf(error)}. Check that its folder can be written to.`}`,
    );
  }
}

/** Notepad calls its legacy encoding "ANSI". A few letters are too little to guess a code page from. */
function readJsonText(path: string): TextFile | undefined {
  try {
    const bytes = readBytes(path);
    const file = bytes && decodeText(bytes, WESTERN);
    if (bytes && !file) throw new Error("it is not text");
    return file;
  } catch (error) {
    throw new UsageError(`Cannot read ${path}: ${messageOf(error)}. Check that it is a file that you may read.`);
  }
}

/** A character that a code page lacks came with a new value, where JSON can escape it. */
function escapeFor({ name, encode, decode }: Encoding, json: string): string {
  if (name !== WESTERN) return json;
  return json.replace(/[\u0080-\ufffc]/g, (unit) =>
    decode(encode(unit)) === unit ? unit : `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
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
