import type { Stats } from "node:fs";
import { join, sep } from "node:path";
import { setImmediate } from "node:timers/promises";
import { namesIn } from "../workspace/folders.js";
import { projectFileBatches } from "../workspace/ripgrep.js";
import { isWithin } from "../workspace/workspace.js";
import { BorrowedFiles } from "./borrowed.js";
import { ABSENT, sameState, statsOf, UNSEEN, type Version } from "./file-state.js";
import type { History } from "./history.js";
import { MAX_PROJECT_FILES } from "./limits.js";
import { type Entry, Mirror } from "./mirror.js";
import { Watcher } from "./watcher.js";

/** A smaller project is quick enough to look through. */
export const WATCH_FROM = 1000;
/** Fewer files are copied sooner than git is asked about them. */
export const BORROW_FROM = 1000;
/** How many paths are looked at between turns of the event loop. */
const BATCH = 500;
/** File times come from a coarser clock than `Date.now`, which can lag it by this much. */
const CLOCK_LAG_MS = 10;

export interface Difference {
  path: string;
  before: Version;
  after: Version;
}

/** `all` looks at every path. `new` trusts the watcher about known paths, and `heard` about unknown ones too. */
export type Depth = "all" | "new" | "heard";

/** Finds what has changed in a project since it last looked. Names are relative, with forward slashes. */
export class Survey {
  readonly #mirror: Mirror;
  readonly #borrowed: BorrowedFiles;
  /** Only during the first scan, and only if that finds many files. */
  #borrow: ((name: string, stats: Stats) => boolean) | undefined;
  #watcher: Watcher | undefined;
  #lookedAt = 0;
  #tooLarge = false;
  #sightings: { name: string; old?: Entry; now?: Entry; born: number }[] = [];
  readonly #changedFolders = new Set<string>();

  constructor(private readonly history: History) {
    this.#mirror = new Mirror(join(history.folder, "mirror"));
    this.#borrowed = new BorrowedFiles(this.#mirror, history.workspace.root);
  }

  async scan(depth: Depth): Promise<Difference[]> {
    if (this.#tooLarge) throw tooLarge();
    const heard = depth === "all" ? undefined : await this.#watcher?.drain();
    const isPlain = (name: string): boolean => this.#mirror.entries.get(name)?.state.kind !== "folder";
    this.#sightings = [];
    this.#borrowed.pause();
    try {
      if (heard && [...heard].every(isPlain)) await this.#follow(heard, depth);
      else await this.#lookAtAll();
      await this.#borrowed.fetch(this.#sightings.flatMap(({ old }) => old ?? []));
    } catch (error) {
      this.#watcher?.close();
      throw error;
    }
    const differences = this.#differences();
    this.#mirror.saveIfWorthwhile();
    this.#lookedAt = Date.now() - CLOCK_LAG_MS;
    this.#borrowed.copyInBackground();
    return differences;
  }

  /** From then on, the earlier version of every file outlasts the repository. */
  stopRelyingOnGit(): Promise<void> {
    return this.#borrowed.copyNow();
  }

  /** Forgets what has changed. Only for when no call is running. */
  async refresh(): Promise<void> {
    this.#mirror.dropIfWasteful();
    if (this.#watcher && !this.#tooLarge) await this.scan("all");
  }

  close(): void {
    this.#borrowed.pause();
    this.#watcher?.close();
    this.#mirror.close();
  }

  async #lookAtAll(): Promise<void> {
    const { entries } = this.#mirror;
    const known = [...entries.keys()];
    this.#watcher?.close();
    const isFirst = this.#lookedAt === 0;
    this.#watcher = isFirst || known.length >= WATCH_FROM ? new Watcher() : undefined;
    this.#watcher?.add(".", this.#pathOf("."));
    this.#changedFolders.add(".");
    // A folder comes before its contents. Once it is something else, such as a link, they are gone.
    const checked = inBatches(known, (name) => {
      const folder = folderOf(name);
      const reachable = folder === "." || entries.get(folder)?.state.kind === "folder";
      this.#look(name, reachable ? statsOf(this.#pathOf(name)) : undefined);
    });
    let lender: ReturnType<BorrowedFiles["lender"]> | undefined;
    const listing = this.#list((count) => {
      if (isFirst && count >= known.length + BORROW_FROM) lender ??= this.#borrowed.lender();
    });
    const [listed] = await Promise.all([listing.finally(() => checked), checked]);
    this.#borrow = await lender;
    await this.#discover(listed).finally(() => (this.#borrow = undefined));
    for (const name of known) if (!listed.has(name) && hasCopy(entries.get(name))) this.#mirror.forget(name);
    if (entries.size >= WATCH_FROM) return;
    this.#watcher?.close();
    this.#watcher = undefined;
  }

  async #follow(heard: ReadonlySet<string>, depth: Depth): Promise<void> {
    let mayBeNew = depth === "new";
    for (const name of heard) {
      const isKnown = this.#mirror.entries.has(name);
      if (isKnown) this.#look(name, statsOf(this.#pathOf(name)));
      else this.#changedFolders.add(folderOf(name));
      mayBeNew ||= name.endsWith("ignore");
    }
    if (mayBeNew || this.#changedFolders.size > 0) await this.#discover(await this.#list());
  }

  async #discover(listed: ReadonlySet<string>): Promise<void> {
    const { entries } = this.#mirror;
    const lookIfNew = (name: string): void => {
      if (name === "." || entries.has(name)) return;
      lookIfNew(folderOf(name));
      this.#look(name, statsOf(this.#pathOf(name)));
    };
    await inBatches(listed, lookIfNew);
    // Ripgrep lists neither links nor empty folders.
    await inBatches(this.#changedFolders, (folder) => {
      for (const child of namesIn(this.#pathOf(folder))) {
        const name = folder === "." ? child : `${folder}/${child}`;
        const stats = child === ".git" || entries.has(name) ? undefined : statsOf(this.#pathOf(name));
        const isEmpty = stats?.isDirectory() && namesIn(this.#pathOf(name)).length === 0;
        if (isEmpty || stats?.isSymbolicLink()) this.#look(name, stats);
      }
    });
    this.#changedFolders.clear();
  }

  #look(name: string, stats: Stats | undefined): void {
    if (stats?.isDirectory()) this.#watcher?.add(name, this.#pathOf(name));
    if (stats && this.#mirror.isCurrent(name, stats)) return;
    const old = this.#mirror.entries.get(name);
    if (stats && !old && this.#borrow?.(name, stats)) return;
    const now = stats && this.#mirror.copy(name, this.#pathOf(name), stats);
    if (!now) this.#mirror.forget(name);
    if (stats?.isDirectory()) this.#changedFolders.add(name);
    if (!old?.inGit && sameState(old?.state ?? ABSENT, now?.state ?? ABSENT)) return;
    // Not every file system keeps a time of birth.
    this.#sightings.push({ name, old, now, born: stats?.birthtimeMs || stats?.mtimeMs || 0 });
  }

  /**
   * A path that is new to the mirror may hold an old file: one that was ignored until now, or was moved in. Calling it
   * created would let an undo delete the only copy, unless it came from a path that the undo brings back.
   */
  #differences(): Difference[] {
    const restorable = new Set(
      this.#sightings.flatMap(({ old }) => (old && old.state.kind !== "unknown" ? old.stamp[3] : [])),
    );
    const changed = this.#sightings.filter(({ old, now }) => !(old && now && sameState(old.state, now.state)));
    return changed.map(({ name, old, now, born }) => {
      const created = born >= this.#lookedAt || (now && restorable.has(now.stamp[3]));
      const before = old ? this.#mirror.version(old) : { state: created ? ABSENT : UNSEEN };
      return { path: name, before, after: now ? this.#mirror.version(now) : { state: ABSENT } };
    });
  }

  /** Leaves out Jeeves's own records, in case they lie inside the project. */
  async #list(onCount?: (count: number) => void): Promise<Set<string>> {
    const { workspace, directory } = this.history;
    const store = workspace.realPath(directory);
    const skipped = isWithin(workspace.root, store) ? `${workspace.display(store)}/` : undefined;
    const names = new Set<string>();
    for await (const batch of projectFileBatches({ cwd: workspace.root })) {
      for (const name of batch) if (!skipped || !name.startsWith(skipped)) names.add(name);
      onCount?.(names.size);
      this.#tooLarge = names.size > MAX_PROJECT_FILES;
      if (this.#tooLarge) throw tooLarge();
    }
    return names;
  }

  #pathOf(name: string): string {
    return this.history.workspace.root + sep + name;
  }
}

function folderOf(name: string): string {
  const end = name.lastIndexOf("/");
  return end < 0 ? "." : name.slice(0, end);
}

function hasCopy(entry: Entry | undefined): boolean {
  return (entry?.place ?? entry?.inGit) !== undefined;
}

function tooLarge(): Error {
  return new Error(
    `the project has over ${MAX_PROJECT_FILES} files. Start in a smaller folder, or list more in .gitignore`,
  );
}

async function inBatches(names: Iterable<string>, visit: (name: string) => void): Promise<void> {
  let count = 0;
  for (const name of names) {
    if (count++ % BATCH === 0) await setImmediate();
    visit(name);
  }
}
