import { type BigIntStats, statSync } from "node:fs";
import { readFile } from "node:fs/promises";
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
 * Resolves to undefined when nothing is at `path`. Anything but a text file of a bounded size is a `ToolError`, in
 * which the file is called `name`.
 */
export async function readTextFile(path: string, name = path): Promise<TextFile | undefined> {
  const stats = statFile(path, name);
  if (!stats) return undefined;
  if (stats.size > MAX_TEXT_BYTES) {
    throw new ToolError(`${name} is over ${formatSize(MAX_TEXT_BYTES)}, too large to load whole. Use a command on it.`);
  }
  const file = await decodeText(await readFile(path));
  if (!file) throw binaryFileError(name, Number(stats.size));
  return file;
}

/** Resolves to undefined for binary data. */
export async function decodeText(bytes: Buffer): Promise<TextFile | undefined> {
  const encoding = await detectEncoding(bytes);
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
