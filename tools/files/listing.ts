import { basename, join, relative, sep } from "node:path";
import type { ToolContext } from "../../src/agent/tool.js";
import { entryAt, type FileEntry } from "./entry.js";
import { readableUnder } from "./readable.js";
import { walk } from "./walk.js";

const MAX_ENTRIES = 200;
/** In a tree, no folder below the top takes more of the listing than this. */
const MAX_PER_FOLDER = 40;
const MAX_VISITED = 300_000;

/** A bounded set of entries under one folder, by their paths from it. */
export class Listing {
  readonly entries = new Map<string, FileEntry>();
  /** The folders that were read, by prefix, with how many of their entries found no room. */
  readonly overflow = new Map<string, number>();
  /** There is more than the listing holds. */
  cut = false;
  /** How many entries need approval to be read. */
  withheld = 0;
  readonly #readable: (path: string) => boolean;

  constructor(
    readonly folder: string,
    private readonly context: ToolContext,
  ) {
    this.#readable = readableUnder(folder, context);
  }

  /** The folder's own entries and, when `recursive`, as many of the levels below as there is room for. */
  async addTree(recursive: boolean): Promise<void> {
    for await (const { prefix, entries, isIgnored } of this.#walk()) {
      const limit = Math.min(MAX_ENTRIES, this.entries.size + (prefix ? MAX_PER_FOLDER : MAX_ENTRIES));
      if (prefix && !this.entries.has(prefix.slice(0, -1))) continue;
      const ordered = entries.toSorted((a, b) => Number(b.isDirectory()) - Number(a.isDirectory()));
      let left = 0;
      for (const entry of ordered) {
        if (this.entries.size >= limit) left++;
        else if (!isIgnored(entry)) this.#add(prefix + entry.name);
      }
      this.overflow.set(prefix, left);
      this.cut ||= left > 0;
      if (!recursive || this.entries.size >= MAX_ENTRIES) return;
    }
  }

  async addMatches(matches: (path: string) => boolean, recursive: boolean): Promise<void> {
    let visited = 0;
    for await (const { prefix, entries, isIgnored } of this.#walk()) {
      for (const entry of entries) {
        if (matches(prefix + entry.name) && !isIgnored(entry)) this.#add(prefix + entry.name);
        if (this.cut) return;
      }
      visited += entries.length;
      this.cut = visited > MAX_VISITED;
      if (!recursive || this.cut) return;
    }
  }

  /** Asks the system's file index, which answers at once where a walk would take minutes. False if it has no answer. */
  async addLocated(pattern: string): Promise<boolean> {
    const { locate } = await import("../system/locate.js");
    for (const path of (await locate(this.folder, pattern, MAX_ENTRIES + 1, this.context)) ?? []) {
      this.#add(relative(this.folder, path).split(sep).join("/"));
    }
    return this.entries.size > 0;
  }

  #add(route: string): void {
    const path = join(this.folder, route);
    if (this.entries.size >= MAX_ENTRIES) this.cut = true;
    else if (!this.#readable(path)) this.withheld++;
    else {
      const entry = entryAt(path, basename(path));
      if (entry) this.entries.set(route, entry);
    }
  }

  #walk(): ReturnType<typeof walk> {
    return walk(this.folder, this.context.workspace.root, this.context.signal);
  }
}
