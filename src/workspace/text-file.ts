import { type BigIntStats, readFileSync, statSync } from "node:fs";
import { hasCode, ToolError } from "../errors.js";
import { detectEncoding, type Encoding, UTF8 } from "./encoding.js";
import { rewriteBytes } from "./rewrite-bytes.js";

/** The largest file that is held in memory whole. */
export const MAX_TEXT_BYTES = 10 * 1024 * 1024;

/** A user's text file. Its `text` has no byte-order mark, and LF for every line ending. */
export interface TextFile {
  text: string;
  bytes: Buffer;
  encoding: Encoding;
}

/**
 * Undefined when nothing is at `path`. Anything but a text file of a bounded size is a `ToolError`, in which the file
 * is called `name`. Reads are synchronous: at these sizes, trips to the thread pool cost more than the reading.
 */
export function readTextFile(path: string, name = path): TextFile | undefined {
  const bytes = readBytes(path, name);
  const file = bytes && decodeText(bytes);
  if (bytes && !file) throw binaryFileError(name, bytes.length);
  return file;
}

/** As `readTextFile`, for a file that must exist. */
export function readText(path: string): string {
  const file = readTextFile(path);
  if (!file) throw new ToolError(`${path} does not exist.`);
  return file.text;
}

/** As `readTextFile`, for a caller that can do without a file that is binary, too large or unreadable. */
export function tryReadTextFile(path: string): TextFile | undefined {
  try {
    return readTextFile(path);
  } catch {
    return undefined;
  }
}

/** As `readTextFile`, for a file of any kind. */
export function readBytes(path: string, name = path, limit = MAX_TEXT_BYTES): Buffer | undefined {
  const stats = statFile(path, name);
  if (stats && stats.size > limit) {
    throw new ToolError(`${name} is over ${formatSize(limit)}, too large to load whole. Use a command on it.`);
  }
  return stats && readFileSync(path);
}

/** Undefined for binary data. Bytes that are not Unicode are read by `codePage`, or else by a guess. */
export function decodeText(bytes: Buffer, codePage?: string): TextFile | undefined {
  const encoding = detectEncoding(bytes, codePage);
  return encoding && decodeAs(bytes, encoding);
}

/** The file that holds `text`, with every byte of `original` that the change does not touch. */
export function encodeText(text: string, original?: TextFile): TextFile {
  if (!original) return decodeAs(Buffer.from(text), UTF8);
  return decodeAs(rewriteBytes(original, text), original.encoding);
}

export function decodeAs(bytes: Buffer, encoding: Encoding): TextFile {
  const raw = encoding.decode(bytes).replace(/^\uFEFF/, "");
  // A lone CR ends a line only in a file that has no LF, as on the classic Mac OS.
  return { text: raw.replaceAll(raw.includes("\n") ? "\r\n" : "\r", "\n"), bytes, encoding };
}

/** Refuses what is not a regular file without opening it, since opening a FIFO or a device can block for ever. */
export function statFile(path: string, name: string): BigIntStats | undefined {
  const stats = statIfPresent(path);
  if (!stats || stats.isFile()) return stats;
  if (stats.isDirectory()) throw new ToolError(`${name} is a directory. List it, or name a file in it.`);
  throw new ToolError(`${name} is a pipe, socket or device, not a file. Use a command on it.`);
}

/** Changes when the file does, unless both fall within one tick of the file system's clock. */
export function stampOf({ ino, size, mtimeNs, ctimeNs }: BigIntStats): string {
  return `${ino} ${size} ${mtimeNs} ${ctimeNs}`;
}

export function binaryFileError(name: string, size: number): ToolError {
  return new ToolError(`${name} is a binary file (${formatSize(size)}), not text. Use a command on it.`);
}

export function formatSize(bytes: number): string {
  const units = ["B", "KB", "MB", "GB", "TB"];
  const power = Math.min(units.length - 1, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${units[power]}`;
}

function statIfPresent(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true });
  } catch (error) {
    if (hasCode(error, "ENOENT", "ENOTDIR")) return undefined;
    throw error;
  }
}
