import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { nodeCrypto } from "../../../src/workspace/crypto.js";

export const FILE_CHARACTERS = 8_000_000;
const TAIL_CHARACTERS = 200_000;

/** Text of any length in flat memory: its start in a size-capped file, and its end in a string. */
export class Transcript {
  length = 0;
  #tail = "";
  #descriptor: number | undefined;
  #filed = 0;

  append(text: string): void {
    this.#tail += text;
    this.length += text.length;
    if (this.#tail.length < 2 * TAIL_CHARACTERS) return;
    if (this.#filed === this.#tailStart) this.#file(this.#tail.slice(0, -TAIL_CHARACTERS));
    this.#tail = this.#tail.slice(-TAIL_CHARACTERS);
  }

  /** The first offset from `offset` on whose text was kept. */
  keptFrom(offset: number): number {
    return offset < this.#filed ? offset : Math.max(offset, this.#tailStart);
  }

  /** Stops short where text was not kept. */
  slice(from: number, to: number): string {
    if (from >= this.#tailStart) return this.#tail.slice(from - this.#tailStart, to - this.#tailStart);
    if (from >= this.#filed || this.#descriptor === undefined) return "";
    const bytes = Buffer.alloc(2 * (Math.min(to, this.#filed) - from));
    readSync(this.#descriptor, bytes, 0, bytes.length, 2 * from);
    return bytes.toString("utf16le") + (to > this.#filed ? this.slice(this.#filed, to) : "");
  }

  close(): void {
    if (this.#descriptor !== undefined) closeSync(this.#descriptor);
    this.#descriptor = undefined;
  }

  get #tailStart(): number {
    return this.length - this.#tail.length;
  }

  /** UTF-16 makes an offset in the text an offset in the file. */
  #file(text: string): void {
    const bytes = Buffer.from(text.slice(0, FILE_CHARACTERS - this.#filed), "utf16le");
    try {
      this.#descriptor ??= openNameless();
      this.#filed += Math.floor(writeSync(this.#descriptor, bytes) / 2);
    } catch {
      // A full disk only lowers the cap.
    }
  }
}

/** A file without a name goes with its descriptor, however Jeeves ends. */
function openNameless(): number {
  const path = join(tmpdir(), `jeeves-${nodeCrypto().randomUUID()}.log`);
  const descriptor = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return descriptor;
}
