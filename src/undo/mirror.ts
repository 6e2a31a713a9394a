import { readFileSync, type Stats } from "node:fs";
import { join } from "node:path";
import { writePrivateFile } from "../workspace/atomic-write.js";
import {
  type FileState,
  hashOf,
  inspect,
  MAX_COPY_BYTES,
  sameState,
  statsOf,
  UNSEEN,
  type Version,
} from "./file-state.js";
import { MAX_MIRROR_BYTES } from "./limits.js";
import { Packs, type Place } from "./packs.js";

const SPARE_BYTES = 100 * 1024 * 1024;
const MAX_PACKS = 32;
/** Writing the index costs about as much as reading this many files again. */
const SAVE_AFTER = 500;

export interface Entry {
  state: FileState;
  /** The time of the last change is 0 when it was so recent that another could follow within the same clock tick. */
  stamp: [changed: number, modified: number, size: number, inode: number];
  place?: Place;
  /** Set while the only copy is git's. Until `fill` is given that, the state is not known. */
  blob?: string;
  /** The mode of such a file, which git does not keep. */
  mode?: number;
}

/**
 * A copy of the project's files as last seen, which is where a command's "before" comes from. It is only a cache:
 * losing it loses no history.
 */
export class Mirror {
  readonly entries = new Map<string, Entry>();
  readonly #packs: Packs;
  readonly #index: string;
  #liveBytes = 0;
  #unsaved = 0;

  constructor(folder: string) {
    this.#packs = new Packs(folder);
    this.#index = join(folder, "index-1.json");
    const saved = readIndex(this.#index);
    this.#packs.retain(new Set(saved.flatMap(([, { place }]) => place?.[0] ?? [])));
    for (const [name, entry] of saved) if (!entry.place || this.#packs.has(entry.place)) this.#set(name, entry);
    this.#unsaved = 0;
    this.dropIfWasteful();
  }

  /** Whether what is stored under `name` still holds, judged without reading the file. */
  isCurrent(name: string, stats: Stats): boolean {
    const stamp = this.entries.get(name)?.stamp;
    return (
      stamp?.[0] === stats.ctimeMs && stamp[1] === stats.mtimeMs && stamp[2] === stats.size && stamp[3] === stats.ino
    );
  }

  copy(name: string, path: string, stats: Stats): Entry {
    const old = this.entries.get(name);
    const tick = stats.ctimeMs % 1000 === 0 ? 2000 : 20;
    const settled = Date.now() - stats.ctimeMs > tick;
    const room = MAX_MIRROR_BYTES - this.#liveBytes + (old?.place?.[2] ?? 0);
    const { state, bytes } = inspect(path, stats, Math.min(MAX_COPY_BYTES, room));
    const place = old && sameState(old.state, state) ? old.place : bytes && this.#packs.add(bytes() as Buffer);
    const entry: Entry = { state, stamp: [settled ? stats.ctimeMs : 0, stats.mtimeMs, stats.size, stats.ino], place };
    this.#set(name, entry);
    return entry;
  }

  /** Notes a new file without reading it, in the hope that git has a copy. Returns false where that would not do. */
  reserve(name: string, stats: Stats): boolean {
    if (stats.nlink > 1 || stats.size > MAX_COPY_BYTES || !stats.isFile()) return false;
    const stamp: Entry["stamp"] = [stats.ctimeMs, stats.mtimeMs, stats.size, stats.ino];
    this.entries.set(name, { state: UNSEEN, stamp, blob: undefined, mode: stats.mode & 0o7777 });
    return true;
  }

  /** Replaces a borrowed entry with a copy, unless the file has changed: then git's is the only one. */
  copyBorrowed(name: string, path: string): void {
    const entry = this.entries.get(name);
    if (!entry?.blob || entry.stamp[2] > MAX_MIRROR_BYTES - this.#liveBytes) return;
    const { state, bytes } = inspect(path);
    const stats = statsOf(path);
    if (!bytes || !stats || !this.isCurrent(name, stats)) return;
    this.#set(name, { state, stamp: entry.stamp, place: this.#packs.add(bytes() as Buffer) });
  }

  /** Completes an entry that has left the mirror with the content that git had for it. */
  fill(entry: Entry, bytes: Buffer | undefined): void {
    if (entry.mode === undefined || bytes?.length !== entry.stamp[2]) return;
    entry.state = { kind: "file", hash: hashOf(bytes), mode: entry.mode };
    entry.place = this.#packs.add(bytes);
  }

  forget(name: string): void {
    this.#liveBytes -= this.entries.get(name)?.place?.[2] ?? 0;
    this.entries.delete(name);
  }

  version({ state, place }: Entry): Version {
    return { state, bytes: () => place && this.#packs.read(place) };
  }

  /** Starts afresh once most of what is stored is out of date. */
  dropIfWasteful(): void {
    if (this.#packs.count <= MAX_PACKS && this.#packs.bytes <= 2 * this.#liveBytes + SPARE_BYTES) return;
    this.close();
    this.#packs.retain(new Set());
  }

  /** An old index is as safe as a new one: its stamps only send more files to be read. */
  saveIfWorthwhile(): void {
    if (this.#unsaved < SAVE_AFTER) return;
    const copied: [string, Entry][] = [];
    for (const [name, entry] of this.entries) if (entry.mode === undefined) copied.push([name, entry]);
    writePrivateFile(this.#index, JSON.stringify(copied));
    this.#unsaved = 0;
  }

  close(): void {
    this.#packs.close();
    this.entries.clear();
    this.#liveBytes = 0;
  }

  #set(name: string, entry: Entry): void {
    this.#liveBytes += (entry.place?.[2] ?? 0) - (this.entries.get(name)?.place?.[2] ?? 0);
    this.entries.set(name, entry);
    this.#unsaved++;
  }
}

function readIndex(path: string): [string, Entry][] {
  try {
    const entries: [string, Entry][] = JSON.parse(readFileSync(path, "utf8"));
    return entries.filter(([, { state, stamp }]) => state.kind && stamp.length === 4);
  } catch {
    return [];
  }
}
