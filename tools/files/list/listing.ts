import { readdir } from "node:fs/promises";
import { basename, join, relative, sep } from "node:path";
import { hasCode } from "../../../src/errors.js";
import type { ToolContext } from "../../../src/toolkit/tool.js";
import { IgnoreRules } from "../../../src/workspace/ignore-rules.js";
import type { Glob } from "../paths/glob.js";
import { readableUnder } from "../paths/readable.js";
import { entryAt, type FileEntry } from "./entry.js";

const MAX_ENTRIES = 200;
/** In a tree, no folder below the top takes more of the listing than this. */
const MAX_PER_FOLDER = 40;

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
  readonly #rules: IgnoreRules;

  constructor(
    readonly folder: string,
    private readonly context: ToolContext,
  ) {
    this.#readable = readableUnder(folder, context);
    this.#rules = new IgnoreRules(folder, context.workspace.root);
  }

  /** The folder's own entries and, when `recursive`, the levels below, shallowest first, until there is no room. */
  async addTree(recursive: boolean): Promise<void> {
    await this.#addFolder("", MAX_ENTRIES);
    for (const [route, { type }] of recursive ? this.entries : []) {
      if (type !== "directory" || this.entries.size >= MAX_ENTRIES) continue;
      this.context.signal.throwIfAborted();
      await this.#addFolder(`${route}/`, MAX_PER_FOLDER).catch((error: unknown) => {
        if (!hasCode(error, "EACCES", "EPERM", "ENOENT")) throw error;
      });
    }
  }

  async addMatches(glob: Glob): Promise<void> {
    const { findPaths } = await import("./find-paths.js");
    const { routes, partial } = await findPaths(this.folder, glob, this.#rules, this.context.signal);
    for (const route of routes) this.#add(route);
    this.cut ||= partial;
  }

  /** Asks the system's file index, which answers at once where a walk would take minutes. False if it has no answer. */
  async addLocated(pattern: string): Promise<boolean> {
    const { locate } = await import("../../system/programs/locate.js");
    for (const path of (await locate(this.folder, pattern, MAX_ENTRIES + 1, this.context)) ?? []) {
      this.#add(relative(this.folder, path).split(sep).join("/"));
    }
    return this.entries.size > 0;
  }

  async #addFolder(prefix: string, most: number): Promise<void> {
    const limit = Math.min(MAX_ENTRIES, this.entries.size + most);
    const entries = await readdir(join(this.folder, prefix), { withFileTypes: true });
    entries.sort((a, b) => Number(b.isDirectory()) - Number(a.isDirectory()) || (a.name < b.name ? -1 : 1));
    let left = 0;
    for (const entry of entries) {
      const route = prefix + entry.name;
      if (this.entries.size >= limit) left++;
      else if (!this.#rules.ignores(join(this.folder, route), entry.isDirectory())) this.#add(route);
    }
    this.overflow.set(prefix, left);
    this.cut ||= left > 0;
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
}
