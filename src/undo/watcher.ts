import { type FSWatcher, readFileSync, statfsSync, watch } from "node:fs";
import { posix } from "node:path";
import { setImmediate } from "node:timers/promises";

/** ext4, Btrfs, XFS, tmpfs, overlayfs, F2FS and ZFS. A shared or remote file system does not report every change. */
const LOCAL = new Set([0xef53, 0x9123683e, 0x58465342, 0x01021994, 0x794c7630, 0xf2f52010, 0x2fc12fc1]);
/** Far fewer than the kernel queues, so below this none was dropped. */
const MAX_EVENTS = 1000;

/**
 * Hears which paths change, which spares a scan from looking at all of them. Only Linux is trusted with this, because
 * it queues the event before the change returns.
 */
export class Watcher {
  readonly #handles: FSWatcher[] = [];
  readonly #allowance = allowance();
  #names = new Set<string>();
  #events = 0;
  #reliable = true;

  /** Call it before looking inside the folder, so that nothing falls between the two. */
  add(name: string, path: string): void {
    if (!this.#reliable) return;
    try {
      if (this.#handles.length >= this.#allowance || !LOCAL.has(statfsSync(path).type)) this.close();
      else this.#handles.push(this.#watch(name, path));
    } catch {
      this.close();
    }
  }

  /** The paths touched since the last call, or undefined if any may have been missed. */
  async drain(): Promise<Set<string> | undefined> {
    // Two turns of the event loop have a whole poll for events between them.
    await setImmediate();
    await setImmediate();
    const names = this.#names;
    this.#names = new Set();
    this.#events = 0;
    return this.#reliable ? names : undefined;
  }

  close(): void {
    this.#reliable = false;
    for (const handle of this.#handles.splice(0)) handle.close();
  }

  #watch(name: string, path: string): FSWatcher {
    return watch(path, { persistent: false }, (_, child) => {
      if (child === null || ++this.#events > MAX_EVENTS) this.close();
      else this.#names.add(posix.join(name, child));
    }).on("error", () => this.close());
  }
}

/** The user's editors and servers draw on the same supply of watches. */
function allowance(): number {
  try {
    return Number(readFileSync("/proc/sys/fs/inotify/max_user_watches", "utf8")) / 8;
  } catch {
    return 0;
  }
}
