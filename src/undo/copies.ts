import { randomUUID } from "node:crypto";
import { closeSync, existsSync, mkdirSync, openSync, readFileSync, readSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { hasCode } from "../errors.js";
import { writePrivateFile } from "../workspace/atomic-write.js";
import { hashOf, type Version } from "./file-state.js";

/** Fewer copies get a file each, which a user can open. */
export const PACK_FROM = 200;
const READ_AHEAD_BYTES = 256 * 1024;

/** Copies laid end to end in the file `name`. */
export const pack = z.object({
  name: z.string().regex(/^\w+\.pack$/),
  hashes: z.array(z.string()),
  sizes: z.array(z.number()),
});
type Pack = z.infer<typeof pack>;

/** The versions of files that one log names, by their SHA-256. */
export class Copies {
  readonly #packed = new Map<string, { name: string; offset: number; size: number }>();
  #lastRead: { name: string; offset: number; bytes: Buffer } | undefined;

  constructor(private readonly folder: string) {}

  /** Stores the versions that are files. If that makes a pack, the log must list it. */
  keep(versions: readonly Version[]): Pack | undefined {
    const contents = new Map<string, () => Buffer | undefined>();
    for (const { state, bytes } of versions) {
      if (state.kind === "file" && bytes && !this.#packed.has(state.hash)) contents.set(state.hash, bytes);
    }
    if (contents.size >= PACK_FROM) return this.#writePack(contents);
    for (const [hash, read] of contents) {
      const content = existsSync(join(this.folder, hash)) ? undefined : read();
      if (content) writePrivateFile(join(this.folder, hash), content);
    }
    return undefined;
  }

  addPack({ name, hashes, sizes }: Pack): void {
    let offset = 0;
    for (const [index, hash] of hashes.entries()) {
      const size = sizes[index] ?? 0;
      this.#packed.set(hash, { name, offset, size });
      offset += size;
    }
  }

  /** Undefined when the copy is missing or damaged. */
  read(hash: string): Buffer | undefined {
    try {
      const place = this.#packed.get(hash);
      const bytes = place ? this.#readPacked(place) : readFileSync(join(this.folder, hash));
      return hashOf(bytes) === hash ? bytes : undefined;
    } catch (error) {
      if (hasCode(error, "ENOENT", "ENOTDIR")) return undefined;
      throw error;
    }
  }

  /** The path of a file that holds just this copy. */
  extract(hash: string): string | undefined {
    const [path, bytes] = [join(this.folder, hash), this.read(hash)];
    if (bytes && !existsSync(path)) writePrivateFile(path, bytes);
    return bytes && path;
  }

  #writePack(contents: ReadonlyMap<string, () => Buffer | undefined>): Pack {
    const written: Pack = { name: `${randomUUID().slice(0, 8)}.pack`, hashes: [], sizes: [] };
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    const file = openSync(join(this.folder, written.name), "ax", 0o600);
    try {
      for (const [hash, read] of contents) {
        const content = read();
        if (!content) continue;
        writeFileSync(file, content);
        written.hashes.push(hash);
        written.sizes.push(content.length);
      }
    } finally {
      closeSync(file);
    }
    this.addPack(written);
    return written;
  }

  /** An undo reads a pack in about the order in which it was written. */
  #readPacked({ name, offset, size }: { name: string; offset: number; size: number }): Buffer {
    let last = this.#lastRead;
    if (last?.name !== name || offset < last.offset || offset + size > last.offset + last.bytes.length) {
      const buffer = Buffer.allocUnsafe(Math.max(size, READ_AHEAD_BYTES));
      const file = openSync(join(this.folder, name), "r");
      try {
        last = { name, offset, bytes: buffer.subarray(0, readSync(file, buffer, 0, buffer.length, offset)) };
      } finally {
        closeSync(file);
      }
      this.#lastRead = last;
    }
    return last.bytes.subarray(offset - last.offset, offset - last.offset + size);
  }
}
