import { closeSync, openSync, readSync } from "node:fs";
import { tryReadTextFile } from "../../../src/workspace/text-file.js";

/** In bytes. */
export const LONGEST_LINE = 300;
const LEAD = 100;
const CUT_NOTICE = / \[\.\.\. (?:\d+ more match(?:es)?|omitted end of long line)\]$/;

/** Where a match starts, in bytes of the text that ripgrep searched. */
interface Place {
  path: string;
  /** Of the line. */
  offset: number;
  /** From 1. */
  column: number;
}

/** ripgrep shows the start of a long line. In a minified file, the match is seldom there. */
export class Excerpts {
  #decoded: { path: string; bytes: Buffer } | undefined;

  /** `encoding` is the one that ripgrep was told to read. */
  constructor(private readonly encoding = "auto") {}

  /** The part of a line that holds its first match. `start` is what ripgrep printed. */
  around({ path, offset, column }: Place, start: string): string {
    if (!CUT_NOTICE.test(start)) return start;
    const bytes = column > LEAD ? this.#bytesAt(path, offset + column - 1 - LEAD) : undefined;
    if (!bytes?.length) return start.replace(CUT_NOTICE, "…");
    const [text = "", nextLine] = bytes.toString().split(/\r?\n/);
    const goesOn = nextLine === undefined && bytes.length === LONGEST_LINE;
    return `…${text.replace(/^\uFFFD+|\uFFFD$/g, "")}${goesOn ? "…" : ""}`;
  }

  #bytesAt(path: string, position: number): Buffer | undefined {
    const isUtf16 = /^(fffe|feff)/.test(readAt(path, 0).toString("hex", 0, 2));
    if (!isUtf16 && ["auto", "utf-8"].includes(this.encoding)) return readAt(path, position);
    if (this.#decoded?.path !== path) {
      const file = tryReadTextFile(path);
      this.#decoded = file && { path, bytes: Buffer.from(file.encoding.decode(file.bytes)) };
    }
    return this.#decoded?.bytes.subarray(position, position + LONGEST_LINE);
  }
}

/** Empty if the file has gone meanwhile. */
function readAt(path: string, position: number): Buffer {
  const buffer = Buffer.alloc(LONGEST_LINE);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    return buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, position));
  } catch {
    return Buffer.alloc(0);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
