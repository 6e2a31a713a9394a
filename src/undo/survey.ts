import type { Stats } from "node:fs";
import { join, sep } from "node:path";
import { setImmediate } from "node:timers/promises";
import { namesIn } from "../workspace/folders.js";
import { BorrowedFiles } from "./borrowed.js";
import { ABSENT, sameState, statsOf, UNSEEN, type Version } from "./file-state.js";
import type { History } from "./history.js";
import { listFiles, TooManyFiles } from "./listing.js";
import { type Entry, Mirror } from "./mirror.js";
import { Watcher } from "./watcher.js";

/** A smaller project is quick enough to look through. */
export const WATCH_FROM = 1000;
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
  #watcher: Watcher | undefined;
  #lookedAt = 0;
  #tooLarge = false;
  #sawCommand = false;
  /** Some folder holds no file of the project, so it is not watched, yet a command could put one there. */
  #hasBlindSpots = true;
  #sightings: { name: string; old?: Entry; now?: Entry; born: number }[] = [];
  readonly #changedFolders = new Set<string>();

  constructor(private readonly history: History) {
    this.#mirror = new Mirror(join(history.folder, "mirror"));
    this.#borrowed = new BorrowedFiles(this.#mirror, history.workspace.root);
  }

  async scan(depth: Depth): Promise<Difference[]> {
    if (this.#tooLarge) throw new TooManyFiles();
    const heard = depth === "all" ? undefined : await this.#watcher?.drain();
    const isPlain = (name: string): boolean => this.#mirror.entries.get(name)?.state.kind !== "folder";
    this.#sightings = [];
    this.#borrowed.pause();
    try {
      if (heard && [...heard].every(isPlain)) await this.#follow(heard, depth);
      else await this.#lookAtAll();
      await this.#borrowed.fetch(this.#sightings.flatMap(({ old }) => old ?? []));
    } catch (error) {
      this.#tooLarge = error instanceof TooManyFiles;
      this.#watcher?.close();
      throw error;
    }
    const differences = this.#differences();
    this.#mirror.saveIfWorthwhile();
    this.#lookedAt = Date.now() - CLOCK_LAG_MS;
    this.#sawCommand ||= depth !== "all";
    if (this.#sawCommand) this.#borrowed.copyInBackground();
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
    const isFirst = this.#lookedAt === 0;
    this.#watcher?.close();
    this.#watcher = isFirst || known.length >= WATCH_FROM ? new Watcher() : undefined;
    this.#watcher?.add(".", this.#pathOf("."));
    this.#changedFolders.add(".");
    // Only folders that are new or changed are searched for blind spots.
    if (isFirst) this.#hasBlindSpots = known.length > 0;
    // A folder comes before its contents. Once it is something else, such as a link, they are gone.
    await inBatches(known, (name) => {
      const folder = folderOf(name);
      const reachable = folder === "." || entries.get(folder)?.state.kind === "folder";
      this.#look(name, reachable ? statsOf(this.#pathOf(name)) : undefined);
    });
    const unlisted = new Set(known.filter((name) => hasCopy(entries.get(name))));
    await this.#discover(isFirst, unlisted);
    for (const name of unlisted) this.#mirror.forget(name);
    if (entries.size >= WATCH_FROM) return;
    this.#watcher?.close();
    this.#watcher = undefined;
  }

  async #follow(heard: ReadonlySet<string>, depth: Depth): Promise<void> {
    let mayBeNew = depth === "new" && this.#hasBlindSpots;
    for (const name of heard) {
      const stats = statsOf(this.#pathOf(name));
      if (this.#mirror.entries.has(name)) this.#look(name, stats);
      else if (stats) this.#changedFolders.add(folderOf(name));
      mayBeNew ||= name.endsWith("ignore");
    }
    if (mayBeNew || this.#changedFolders.size > 0) await this.#discover();
  }

  /** Looks at the paths that are new to the mirror, and strikes the project's files off `unlisted`. */
  async #discover(mayBorrow = false, unlisted?: Set<string>): Promise<void> {
    const { entries } = this.#mirror;
    const lookIfNew = (name: string): void => {
      if (name === "." || entries.has(name)) return;
      lookIfNew(folderOf(name));
      const stats = statsOf(this.#pathOf(name));
      if (!(mayBorrow && stats && this.#borrowed.defer(name, stats))) this.#look(name, stats);
    };
    for await (const names of listFiles(this.history.workspace, this.history.directory)) {
      await inBatches(names, lookIfNew);
      if (unlisted?.size) for (const name of names) unlisted.delete(name);
    }
    await inBatches(this.#changedFolders, (folder) => this.#lookForUnlisted(folder));
    this.#changedFolders.clear();
    if (mayBorrow)
      await inBatches(await this.#borrowed.settle(), (name) => this.#look(name, statsOf(this.#pathOf(name))));
  }

  /** Ripgrep lists neither links nor empty folders. */
  #lookForUnlisted(folder: string): void {
    for (const child of namesIn(this.#pathOf(folder))) {
      const name = folder === "." ? child : `${folder}/${child}`;
      const stats = child === ".git" || this.#mirror.entries.has(name) ? undefined : statsOf(this.#pathOf(name));
      const isEmpty = stats?.isDirectory() && namesIn(this.#pathOf(name)).length === 0;
      if (isEmpty || stats?.isSymbolicLink()) this.#look(name, stats);
      else if (stats?.isDirectory() && child !== "node_modules") this.#hasBlindSpots = true;
    }
  }

  #look(name: string, stats: Stats | undefined): void {
    if (stats?.isDirectory()) this.#watcher?.add(name, this.#pathOf(name));
    if (stats && this.#mirror.isCurrent(name, stats)) return;
    const old = this.#mirror.entries.get(name);
    const now = stats && this.#mirror.copy(name, this.#pathOf(name), stats);
    if (!now) this.#mirror.forget(name);
    if (stats?.isDirectory()) this.#changedFolders.add(name);
    if (!old?.blob && sameState(old?.state ?? ABSENT, now?.state ?? ABSENT)) return;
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

  #pathOf(name: string): string {
    return this.history.workspace.root + sep + name;
  }
}

function folderOf(name: string): string {
  const end = name.lastIndexOf("/");
  return end < 0 ? "." : name.slice(0, end);
}

function hasCopy(entry: Entry | undefined): boolean {
  return (entry?.place ?? entry?.blob) !== undefined;
}

async function inBatches(names: Iterable<string>, visit: (name: string) => void): Promise<void> {
  let count = 0;
  for (const name of names) {
    if (count++ % BATCH === 0) await setImmediate();
    visit(name);
  }
}
