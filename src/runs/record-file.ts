import { closeSync, fstatSync, openSync, readSync, writeFileSync } from "node:fs";
import { hasCode } from "../errors.js";
import type { JournalRecord } from "../memory/journal-record.js";
import { isRecord, parseJson } from "../protocol/call.js";

const CHUNK_BYTES = 256 * 1024;
const NEWLINE = 0x0a;

/** Appends one line and returns the bytes at which it starts and ends. A line that was torn by a crash or a full disk is ended first. */
export function appendRecord(path: string, record: JournalRecord): { start: number; end: number } {
  const file = openSync(path, "a+", 0o600);
  try {
    const { size } = fstatSync(file);
    const last = Buffer.of(NEWLINE);
    if (size > 0) readSync(file, last, 0, 1, size - 1);
    const line = Buffer.from(`${last[0] === NEWLINE ? "" : "\n"}${JSON.stringify(record)}\n`);
    writeFileSync(file, line);
    return { start: line[0] === NEWLINE ? size + 1 : size, end: size + line.length };
  } finally {
    closeSync(file);
  }
}

/** The whole records from byte `start` on, a few at a time. */
export function* readRecords(path: string, start: number, onTorn?: () => void): Iterable<JournalRecord> {
  for (const { record } of locateRecords(path, start, onTorn)) yield record;
}

/** The same, each with the byte at which it starts. */
export function* locateRecords(
  path: string,
  start: number,
  onTorn?: () => void,
): Iterable<{ record: JournalRecord; offset: number }> {
  let offset = start;
  for (const bytes of linesOf(path, start)) {
    const line = bytes.toString();
    const record = line ? parseJson(line) : undefined;
    if (isRecord(record) && typeof record.step === "number") yield { record: record as JournalRecord, offset };
    else if (line.trim()) onTorn?.();
    offset += bytes.length + 1;
  }
}

function* linesOf(path: string, start: number): Iterable<Buffer> {
  let file: number;
  try {
    file = openSync(path, "r");
  } catch (error) {
    if (hasCode(error, "ENOENT")) return;
    throw error;
  }
  try {
    const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
    let rest = Buffer.alloc(0);
    for (let at = start; ; ) {
      const length = readSync(file, chunk, 0, CHUNK_BYTES, at);
      if (length === 0) break;
      at += length;
      rest = Buffer.concat([rest, chunk.subarray(0, length)]);
      for (let end = rest.indexOf(NEWLINE); end >= 0; end = rest.indexOf(NEWLINE)) {
        yield rest.subarray(0, end);
        rest = rest.subarray(end + 1);
      }
    }
    yield rest;
  } finally {
    closeSync(file);
  }
}
