import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, sep } from "node:path";
import type ignore from "ignore";
import type { Ignore } from "ignore";
import { isWithin, repositoryRoot } from "./workspace.js";

/** Left out whether or not an ignore file names them, as in a search. */
const ALWAYS_IGNORED = new Set([".git", "node_modules"]);

/** One ignore file. Its rules are for paths from `folder`. */
interface Layer {
  folder: string;
  rules: Ignore;
}

/**
 * What git would ignore under `top`. Ignore files are read as their folders are reached: globby's own `gitignore`
 * option first walks the whole tree to find them, and disregards case.
 */
export class IgnoreRules {
  /** The rules hide `top` or all that is in it. Whoever names such a folder wants to see inside, so they do not apply. */
  readonly setAside: boolean = false;
  /** The repository ignores the whole project, so only the project's own ignore files apply. */
  readonly standsAlone: boolean = false;
  #base: string;
  readonly #layers = new Map<string, Layer[]>();

  constructor(top: string, project: string) {
    const inProject = isWithin(project, top);
    this.#base = repositoryRoot(top) ?? (inProject ? project : top);
    if (inProject && !isWithin(project, this.#base) && this.#hidesAllOf(project)) {
      this.standsAlone = true;
      this.#base = project;
      this.#layers.clear();
    }
    // The project's own rules may hide everything, and then name the files that count.
    if (top !== project || this.standsAlone) this.setAside = this.#hidesAllOf(top);
  }

  /** Whether the rules hide `path`, or a folder on the way to it. */
  hides(path: string, isFolder: boolean): boolean {
    return path !== this.#base && (this.ignores(path, isFolder) || this.hides(dirname(path), true));
  }

  /** For an entry of a folder that is not itself ignored. The nearest rule decides. */
  ignores(path: string, isFolder: boolean): boolean {
    if (ALWAYS_IGNORED.has(basename(path))) return true;
    if (this.setAside) return false;
    for (const { folder, rules } of this.#layersIn(dirname(path))) {
      const route = path.slice(join(folder, sep).length).replaceAll(sep, "/") + (isFolder ? "/" : "");
      const { ignored, unignored } = rules.test(route);
      if (ignored || unignored) return ignored;
    }
    return false;
  }

  /** No rule is likely to name this file, so only one that hides all the folder's content will match it. */
  #hidesAllOf(folder: string): boolean {
    return this.hides(join(folder, "\u{E000}"), false);
  }

  #layersIn(folder: string): Layer[] {
    let layers = this.#layers.get(folder);
    if (!layers) {
      const outermost = folder === this.#base || dirname(folder) === folder;
      const outer = outermost ? layerAt(folder, ".git/info/exclude") : this.#layersIn(dirname(folder));
      layers = [...layerAt(folder, ".gitignore"), ...outer];
      this.#layers.set(folder, layers);
    }
    return layers;
  }
}

function layerAt(folder: string, name: string): Layer[] {
  try {
    const path = join(folder, name);
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return [];
    const create: typeof ignore = createRequire(import.meta.url)("ignore");
    return [{ folder, rules: create({ ignorecase: false, allowRelativePaths: true }).add(readFileSync(path, "utf8")) }];
  } catch {
    return [];
  }
}
