import { type FileHandle, open } from "node:fs/promises";
import { ToolError } from "../../../src/errors.js";
import type { ToolContext } from "../../../src/toolkit/tool.js";
import { detectEncoding } from "../../../src/workspace/encoding.js";
import { splitLines } from "../../../src/workspace/line-diff.js";
import { lineStarts } from "../../../src/workspace/rewrite-bytes.js";
import { binaryFileError, decodeAs, formatSize } from "../../../src/workspace/text-file.js";
import { pageOf, type Range } from "../content/page.js";
import type { Target } from "../paths/target.js";
import { counted, say } from "../words.js";

/** A multiple of every encoding's unit, so that no newline straddles two chunks. */
const CHUNK_BYTES = 1024 * 1024;

/** One page of a file that is too large to hold, in flat memory. A negative `start` counts from the end. */
export async function readLargeFile(
  { name, path }: Target,
  size: number,
  { start, end }: Range,
  { room, signal }: ToolContext,
): Promise<string> {
  const handle = await open(path, "r");
  try {
    const encoding = detectEncoding(await chunkAt(handle, 0));
    if (!encoding) throw binaryFileError(name, size);
    const newline = encoding.encode("\n");
    const tail = Math.max(0, size - CHUNK_BYTES);
    const offset = start < 0 ? tail - (tail % newline.length) : await offsetOfLine(handle, start, newline, signal);
    if (offset >= size) throw new ToolError(say("large-past-end", { name, start }));
    const lines = splitLines(decodeAs(await chunkAt(handle, offset), encoding).text);
    const values = { name, size: formatSize(size) };
    if (start < 0) {
      const last = lines.slice(offset > 0 && lines.length > 1 ? 1 : 0).slice(start);
      const fitting = Math.max(1, pageOf(last.toReversed(), { start: 1 }, room).end);
      const { text } = pageOf(last.slice(-fitting), { start: 1 }, room);
      return `${say("large-tail", { ...values, lines: counted(fitting, "line") })}\n${text}`;
    }
    const page = pageOf(lines, { start: 1, end: end && end - start + 1 }, room);
    const last = start + page.end - 1;
    return `${say("large-page", { ...values, start, end: last, next: last + 1 })}\n${page.text}`;
  } finally {
    await handle.close();
  }
}

/** Infinity when the file has fewer lines. */
async function offsetOfLine(handle: FileHandle, line: number, newline: Buffer, signal: AbortSignal): Promise<number> {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  let toSkip = line - 1;
  for (let position = 0; ; position += CHUNK_BYTES) {
    signal.throwIfAborted();
    const chunk = await chunkAt(handle, position, buffer);
    const starts = lineStarts(chunk, newline, 0);
    const found = starts[toSkip];
    if (found !== undefined) return position + found;
    if (chunk.length < CHUNK_BYTES) return Number.POSITIVE_INFINITY;
    toSkip -= starts.length - 1;
  }
}

async function chunkAt(
  handle: FileHandle,
  position: number,
  buffer = Buffer.allocUnsafe(CHUNK_BYTES),
): Promise<Buffer> {
  const { bytesRead } = await handle.read(buffer, 0, buffer.length, position);
  return buffer.subarray(0, bytesRead);
}
