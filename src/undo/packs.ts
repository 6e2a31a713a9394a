import { randomUUID } from "node:crypto";
import { closeSync, fstatSync, mkdirSync, openSync, readSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { namesIn } from "../workspace/folders.js";

export type Place = [pack: string, offset: number, length: number];

/**
 * Contents laid end to end, which is far quicker than a file for each. A process appends only to a pack of its own,
 * and holds open those that it reads, so any process may delete any pack.
 */
export class Packs {
  readonly #open = new Map<string, number>();
  #own: { name: string; descriptor: number; size: number } | undefined;

  constructor(readonly folder: string) {}

  get count(): number {
    return this.#open.size;
  }

  get bytes(): number {
    return [...this.#open.values()].reduce((sum, descriptor) => sum + fstatSync(descriptor).size, 0);
  }

  /** Opens the packs in `wanted` and deletes the rest. */
  retain(wanted: ReadonlySet<string>): void {
    for (const name of namesIn(this.folder).filter((name) => name.endsWith(".pack"))) {
      try {
        if (wanted.has(name)) this.#open.set(name, openSync(join(this.folder, name), "r"));
        else rmSync(join(this.folder, name));
      } catch {
        // Another process deleted it first. What it held is copied again.
      }
    }
  }

  has([pack]: Place): boolean {
    return this.#open.has(pack);
  }

  add(bytes: Buffer): Place {
    const own = this.#own ?? this.#create();
    // After a failed write the pack's size is not known, so it takes no more.
    this.#own = undefined;
    writeFileSync(own.descriptor, bytes);
    this.#own = { ...own, size: own.size + bytes.length };
    return [own.name, own.size, bytes.length];
  }

  read([pack, offset, length]: Place): Buffer | undefined {
    const descriptor = this.#open.get(pack);
    const bytes = Buffer.alloc(length);
    return descriptor !== undefined && readSync(descriptor, bytes, 0, length, offset) === length ? bytes : undefined;
  }

  close(): void {
    for (const descriptor of this.#open.values()) closeSync(descriptor);
    this.#open.clear();
    this.#own = undefined;
  }

  #create(): { name: string; descriptor: number; size: number } {
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    const name = `${randomUUID().slice(0, 8)}.pack`;
    const descriptor = openSync(join(this.folder, name), "ax+", 0o600);
    this.#open.set(name, descriptor);
    return { name, descriptor, size: 0 };
  }
}
