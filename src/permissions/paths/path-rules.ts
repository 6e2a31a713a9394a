import { relative } from "node:path";
import { messageOf } from "../../errors.js";
import { isWithin, repositoryRoot } from "../../workspace/workspace.js";
import type { Objection } from "../approval.js";
import { isPathRule } from "../rules/rules.js";
import { nameGlob } from "./name-glob.js";
import type { PathGuard, Use } from "./path-guard.js";
import { startOf, withSlashes } from "./path-patterns.js";
import { type Entry, type Files, isFolder, isPath, reach, statsOf, walk } from "./walk.js";

const STREAM = /^\/dev\/(null|zero|u?random|std(in|out|err))$/;
/** What may be a path inside a script, with the quote before it if it has one. */
const NAME_IN_TEXT = /(["'`]?)([^\s"'`<>|&;,:=(){}[\]$\\]+)/g;
const MAX_FINDINGS = 20;

/**
 * The folders whose content a program may reach: `inner` those that it names under its directory, `all` that directory
 * too, and `by default` even when it names none.
 */
export type FolderReach = "none" | "inner" | "all" | "by default";

type Finding = Objection | undefined;

export function isStream(path: string): boolean {
  return STREAM.test(withSlashes(path));
}

/** Judges the many paths of one call. It remembers what it has seen, so it must not outlive the call. */
export class PathRules {
  readonly #judged = new Map<string, Finding>();
  readonly #restricted = new Map<string, Promise<Entry[]>>();

  constructor(readonly guard: PathGuard) {}

  judge(use: Use, path: string): Finding {
    const key = `${use} ${path}`;
    if (!this.#judged.has(key)) this.#judged.set(key, isStream(path) ? undefined : this.guard.judge(use, path));
    return this.#judged.get(key);
  }

  /** For the files that a command would read without naming them. */
  judgeFiles(use: "list" | "read", files: Files): Promise<Finding[]> {
    if (!this.guard.restrictsReading) return Promise.resolve([]);
    return this.#each(files, ({ path, kind, unsure }) => {
      if (unsure) return this.#mayTouch("read", path, "it may show");
      const finding = kind === "link" || this.guard.isGuarded(path) ? this.judge(use, path) : undefined;
      return finding && { ...finding, indirect: true };
    });
  }

  /** For the files that `find` or a pipe hands to a program that may change them, and their content if `deep`. */
  judgeChanged(files: Files, deep: boolean, use: Use = "write"): Promise<Finding[]> {
    let seen: string | undefined;
    return this.#each(files, ({ path, kind }) => {
      const finding = this.#mayTouch(use, path, "it would be given");
      if (finding || !deep || kind === "file" || (seen && isWithin(seen, path))) return finding;
      seen = path;
      return this.judgeFolder(use, path);
    });
  }

  /** For a program's arguments, each of which may be a path, a glob that the program expands, or a script. */
  async judgeWords(
    use: Use,
    words: readonly string[],
    cwd: string,
    folders: FolderReach = "inner",
  ): Promise<Finding[]> {
    const findings = await this.judgeTexts(use, words, cwd, folders);
    const names = [...new Set(words)].filter(isPath);
    let namesPath = false;
    for (const name of names) {
      const path = reach(cwd, name);
      const exists = statsOf(path) !== undefined;
      const isOneWord = !/\s/.test(name);
      namesPath ||= exists;
      if (exists || (isOneWord && /[./]/.test(name))) findings.push(this.#judgeName(use, path, exists));
      if (exists) findings.push(await this.#judgeNamedFolder(use, path, cwd, folders));
      else if (isOneWord && /[*?[]/.test(name) && folders !== "none")
        findings.push(await this.#judgeGlob(use, name, cwd));
    }
    return folders === "by default" && !namesPath ? [...findings, await this.judgeFolder(use, cwd)] : findings;
  }

  /** In a script most words are no paths, so one counts only if it exists, or is quoted and has a dot or a slash. */
  async judgeTexts(
    use: Use,
    texts: readonly string[],
    cwd: string,
    folders: FolderReach = "inner",
  ): Promise<Finding[]> {
    const names = new Map<string, boolean>();
    for (const text of texts) {
      for (const [whole, quote, name = ""] of text.matchAll(NAME_IN_TEXT)) {
        if (whole !== text && isPath(name)) names.set(name, names.get(name) || Boolean(quote));
      }
    }
    const findings: Finding[] = [];
    for (const [name, quoted] of names) {
      const path = name.startsWith("~/") ? this.guard.workspace.resolve(name) : reach(cwd, name);
      const stats = statsOf(path);
      const meant = quoted || name.includes("/");
      if (stats ? meant || stats.isFile() : quoted && /[./]/.test(name))
        findings.push(this.#judgeName(use, path, stats !== undefined));
      if (stats && meant)
        findings.push(await this.#judgeNamedFolder(use, path, cwd, folders === "none" ? folders : "inner"));
    }
    return findings;
  }

  async judgeFolder(use: Use, folder: string): Promise<Finding> {
    if (!isFolder(folder)) return undefined;
    const holds = `it may reach all of ${this.guard.workspace.display(folder)}, which holds`;
    const [finding] = await this.#each(this.#restrictedUnder(folder), ({ path }) => this.#mayTouch(use, path, holds));
    return finding;
  }

  #judgeName(use: Use, path: string, exists: boolean): Finding {
    return this.#mayTouch(use, path, "it names", exists ? this.guard.workspace.realPath(path) : path);
  }

  /** Most programs that are given `.` only work there, as they would without it. */
  async #judgeNamedFolder(use: Use, path: string, cwd: string, folders: FolderReach): Promise<Finding> {
    const counts = folders === "inner" ? !isWithin(path, cwd) : folders !== "none";
    return counts ? this.judgeFolder(use, path) : undefined;
  }

  async #judgeGlob(use: Use, glob: string, cwd: string): Promise<Finding> {
    const fits = nameGlob(glob.replace(/^(\.\/)?(\*\*\/)?/, "").replaceAll("/**/", "*/"));
    const [finding] = await this.#each(this.#restrictedUnder(cwd), ({ path }) => {
      const name = withSlashes(relative(cwd, path));
      return fits(name) || fits(name.slice(name.lastIndexOf("/") + 1))
        ? this.#mayTouch(use, path, `${glob} fits`)
        : undefined;
    });
    return finding;
  }

  #restrictedUnder(folder: string): Files {
    const list = async (): Promise<Entry[]> => {
      const found: Entry[] = [];
      const isRestricted = ({ path }: Entry): boolean => this.guard.restriction("write", path) !== undefined;
      const enters = (entry: Entry): boolean =>
        !entry.name.endsWith("/.git") && this.guard.restriction("read", entry.path) === undefined;
      for (const place of this.#placesUnder(folder)) {
        for await (const [entry] of walk(place, place, { enters })) if (isRestricted(entry)) found.push(entry);
      }
      return found;
    };
    const listed = this.#restricted.get(folder) ?? list();
    this.#restricted.set(folder, listed);
    return async function* () {
      yield* await listed;
    };
  }

  /** Outside the repository, only the places that a rule names are looked at: the home folder would take minutes. */
  #placesUnder(folder: string): string[] {
    const { workspace, policy } = this.guard;
    const [real, top] = [workspace.realPath(folder), repositoryRoot(workspace.root) ?? workspace.root];
    const rules = [...policy.disallowed, ...policy.needsApproval].filter(isPathRule);
    const named = rules.map(({ pattern = "" }) => workspace.realPath(startOf(pattern, workspace.root).folder));
    const places = [top, ...named.filter((place) => !isWithin(top, place) && !isWithin(place, top) && statsOf(place))];
    return places.some((place) => isWithin(place, real)) ? [real] : places.filter((place) => isWithin(real, place));
  }

  /** A question and not a refusal: the program may do nothing that the rule forbids. */
  #mayTouch(use: Use, path: string, how: string, real = path): Finding {
    const { guard } = this;
    const listed = guard.restriction(use, path) ?? guard.restriction(use, real);
    return listed ? { reason: `${how} ${guard.workspace.display(path)}, and ${listed}` } : undefined;
  }

  async #each(files: Files, judge: (entry: Entry) => Finding | Promise<Finding>): Promise<Finding[]> {
    const findings: Objection[] = [];
    try {
      for await (const entry of files(this.guard.workspace)) {
        const finding = await judge(entry);
        if (finding?.final) return [finding];
        if (finding && findings.length < MAX_FINDINGS) findings.push(finding);
        // Enough are shown. This one has no grant, so that "always" is not offered for files that nobody saw.
        else if (finding && findings.length === MAX_FINDINGS)
          findings.push({ reason: "many more files", flag: finding.flag && "--mode yolo" });
      }
    } catch (error) {
      const flag = this.guard.hasPathRules ? undefined : "--mode yolo";
      findings.push({ reason: `the files that it reaches could not be checked: ${messageOf(error)}`, flag });
    }
    return findings;
  }
}
