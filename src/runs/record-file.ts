import { closeSync, fstatSync, openSync, readSync, writeFileSync } from "node:fs";
import { hasCode } from "../errors.js";
import type { JournalRecord } from "../memory/journal.js";
import { isRecord, parseJson } from "../protocol/call.js";

const CHUNK_BYTES = 256 * 1024;
const NEWLINE = 0x0a;

/** Appends one line and returns the file's new size. A line that was torn by a crash or a full disk is ended first. */
export function appendRecord(path: string, record: JournalRecord): number {
  const file = openSync(path, "a+", 0o600);
  try {
    const { size } = fstatSync(file);
    const last = Buffer.of(NEWLINE);
    if (size > 0) readSync(file, last, 0, 1, size - 1);
    const line = Buffer.from(`${last[0] === NEWLINE ? "" : "\n"}${JSON.stringify(record)}\n`);
    writeFileSync(file, line);
    return size + line.length;
  } finally {
    closeSync(file);
  }
}

/** The whole records from byte `start` on, a few at a time. */
export function* readRecords(path: string, start: number, onTorn?: () => void): Iterable<JournalRecord> {
  for (const line of linesOf(path, start)) {
    const record = parseJson(line);
    if (isRecord(record) && typeof record.step === "number") yield record as JournalRecord;
    else if (line.trim()) onTorn?.();
  }
}

function* linesOf(path: string, start: number): Iterable<string> {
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
      const end = rest.lastIndexOf(NEWLINE) + 1;
      yield* rest.toString("utf8", 0, end).split("\n");
      rest = rest.subarray(end);
    }
    yield rest.toString();
  } finally {
    closeSync(file);
  }
}
