import { readFileSync, statSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import ignore, { type Ignore } from "ignore";
import { isWithin, repositoryRoot } from "../../../src/workspace/workspace.js";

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
  readonly #base: string;
  readonly #layers = new Map<string, Layer[]>();

  constructor(top: string, project: string) {
    this.#base = repositoryRoot(top) ?? (isWithin(project, top) ? project : top);
    if (top === project) return;
    // No rule is likely to name this file, so only one that hides all the folder's content will match it.
    let hidden = this.ignores(join(top, "\u{E000}"), false);
    for (let folder = top; folder !== this.#base; folder = dirname(folder)) hidden ||= this.ignores(folder, true);
    this.setAside = hidden;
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
    return [{ folder, rules: ignore({ ignorecase: false, allowRelativePaths: true }).add(readFileSync(path, "utf8")) }];
  } catch {
    return [];
  }
}
