import type { Stats } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { type BlobFinder, findBlobs, readBlobs } from "./git-copies.js";
import type { Entry, Mirror } from "./mirror.js";

/** Long enough for a short command to be over before the copying competes with it. */
const COPY_AFTER_MS = 1000;
const FILES_PER_TURN = 100;
const BLOBS_PER_READ = 2000;

/**
 * The files for which the mirror relies on git's copy, so that the first command in a large repository need not wait
 * for one of its own. A repository can be deleted, so they are copied in the background all the same.
 */
export class BorrowedFiles {
  readonly #names: string[] = [];
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly mirror: Mirror,
    private readonly root: string,
  ) {}

  /** Gives a function that borrows a file if git has its exact bytes, and says whether it did. */
  async lender(): Promise<(name: string, stats: Stats) => boolean> {
    const findBlob: BlobFinder = await findBlobs(this.root);
    return (name, stats) => {
      const blob = findBlob(name, stats);
      if (blob === undefined || !this.mirror.borrow(name, blob, stats)) return false;
      this.#names.push(name);
      return true;
    };
  }

  /** Gets from git the content of those entries that were borrowed. */
  async fetch(entries: readonly Entry[]): Promise<void> {
    const wanted = entries.flatMap((entry) => (entry.inGit ? { entry, blob: entry.inGit.blob } : []));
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
