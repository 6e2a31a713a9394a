import type { Stats } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { readBlobs, type StagedFile, stagedFiles } from "./git-copies.js";
import type { Entry, Mirror } from "./mirror.js";

/** Fewer files are copied sooner than git is asked about them. */
export const BORROW_FROM = 1000;
/** Long enough for a short command to be over before the copying competes with it. */
const COPY_AFTER_MS = 1000;
const FILES_PER_TURN = 100;
const BLOBS_PER_READ = 2000;

/**
 * The files for which the mirror relies on git's copy, so that the first command in a large repository need not wait
 * for one of its own. A repository can be deleted, so they are copied in the background all the same.
 */
export class BorrowedFiles {
  #names: string[] = [];
  #staged: Promise<Iterable<StagedFile>> | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly mirror: Mirror,
    private readonly root: string,
  ) {}

  /** Puts off copying a file that is new to the mirror until `settle`, if git may have it. Returns whether it did. */
  defer(name: string, stats: Stats): boolean {
    if (!this.mirror.reserve(name, stats)) return false;
    // Git works on its answer while the rest are looked at.
    if (this.#names.push(name) === BORROW_FROM) this.#staged = stagedFiles(this.root);
    return true;
  }

  /** Borrows the deferred files that git has. The others leave the mirror, and are returned. */
  async settle(): Promise<string[]> {
    const { entries } = this.mirror;
    let borrowed = 0;
    for (const { name, blob, changed, inode, size } of (await this.#staged) ?? []) {
      const entry = entries.get(name);
      if (entry?.mode === undefined) continue;
      const { stamp } = entry;
      if (stamp[0] !== changed || stamp[2] !== size || stamp[3] % 2 ** 32 !== inode) continue;
      entry.blob = blob;
      borrowed++;
    }
    this.#staged = undefined;
    if (borrowed === this.#names.length) return [];
    const others = this.#names.filter((name) => !entries.get(name)?.blob);
    for (const name of others) this.mirror.forget(name);
    this.#names = this.#names.filter((name) => entries.has(name));
    return others;
  }

  /** Gets from git the content of those entries that were borrowed. */
  async fetch(entries: readonly Entry[]): Promise<void> {
    const wanted = entries.flatMap((entry) => (entry.blob ? { entry, blob: entry.blob } : []));
    while (wanted.length > 0) {
      const batch = wanted.splice(0, BLOBS_PER_READ);
      const blobs = batch.map(({ blob }) => blob);
      const contents = await readBlobs(this.root, blobs);
      for (const [index, { entry }] of batch.entries()) this.mirror.fill(entry, contents[index]);
    }
  }

  async copyNow(): Promise<void> {
    while (this.#copySome()) await setImmediate();
  }

  /** It does not keep the process alive. */
  copyInBackground(delay = COPY_AFTER_MS): void {
    this.pause();
    if (this.#names.length === 0) return;
    this.#timer = setTimeout(() => {
      try {
        if (this.#copySome()) this.copyInBackground(0);
      } catch {
        // The disk may be full. Git still has the files.
      }
    }, delay).unref();
  }

  pause(): void {
    clearTimeout(this.#timer);
  }

  /** Returns whether any are left. */
  #copySome(): boolean {
    for (const name of this.#names.splice(-FILES_PER_TURN)) this.mirror.copyBorrowed(name, join(this.root, name));
    if (this.#names.length === 0) this.mirror.saveIfWorthwhile();
    return this.#names.length > 0;
  }
}
