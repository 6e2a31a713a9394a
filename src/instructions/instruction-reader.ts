import { dirname, join, resolve } from "node:path";
import { messageOf, UsageError } from "../errors.js";
import { readTextFile } from "../workspace/text-file.js";
import { repositoryRoot, Workspace } from "../workspace/workspace.js";
import { isFile, markdownFilesIn, pathsInAnyCase, sortedNamesIn } from "./folders.js";
import { MarkdownFile } from "./front-matter.js";

/** In one folder, the first of these that has any text is read. */
const NAMES = ["AGENTS.override.md", "AGENTS.md", "CLAUDE.md"];
const DEEPEST_IMPORT = 5;
const CODE = /^[ \t]*(`{3,}|~{3,}).*?(?:^[ \t]*\1|(?!.))|`[^`\n]*`/gms;
const IMPORT = /(?<=^|[\s(*])@((?:\\ |[^\s，。、；：）])+)/g;

export interface InstructionFile {
  path: string;
  /** The path as the model and the user see it. */
  name: string;
  text: string;
}

export interface ReaderOptions {
  cwd: string;
  /** Whether a project's file may be read without approval. */
  mayRead?: (path: string) => boolean;
  /** Told of each file that had to be left out, or may have been misread. */
  warn?: (text: string) => void;
}

/** Collects instruction files and those that they import, each once. A file that cannot be read harms no other. */
export class InstructionReader {
  readonly files: InstructionFile[] = [];
  private readonly workspace: Workspace;
  private readonly project: Workspace;
  /** By real path: whether the file had any text. */
  private readonly visited = new Map<string, boolean>();

  /** The user's own files may import any file. A project's are held to the project. */
  constructor(
    private readonly options: ReaderOptions,
    private readonly owner: "user" | "project",
  ) {
    this.workspace = new Workspace(options.cwd);
    this.project = new Workspace(repositoryRoot(this.workspace.root) ?? this.workspace.root);
  }

  /** Reads a folder's AGENTS.md or CLAUDE.md, and what Claude Code keeps beside them. */
  async addFolder(folder: string): Promise<void> {
    const names = await this.namesIn(folder);
    const claude = join(folder, ".claude");
    await this.addFirst(folder, names, NAMES);
    if (names.includes(".claude")) await this.addFirst(claude, await this.namesIn(claude), ["CLAUDE.md"]);
    await this.addFirst(folder, names, ["CLAUDE.local.md"]);
  }

  /** Reads those rules in a folder that `applies` accepts, given the globs of their `paths`. */
  async addRules(folder: string, applies: (globs: string[] | undefined) => boolean): Promise<void> {
    const mayEnter = (path: string): boolean => {
      const allowed = this.owner === "user" || this.project.contains(path);
      if (!allowed) this.options.warn?.(`${path} was not read: it links to a folder outside the project.`);
      return allowed;
    };
    for (const path of (await this.reporting(folder, () => markdownFilesIn(folder, mayEnter))) ?? []) {
      await this.reporting(path, async () => {
        const rule = await MarkdownFile.parse(this.read(path));
        if (applies(rule.list("paths"))) await this.keep(path, rule.body, 0);
      });
    }
  }

  private async namesIn(folder: string): Promise<string[]> {
    return (await this.reporting(folder, () => sortedNamesIn(folder))) ?? [];
  }

  private async addFirst(folder: string, names: string[], wanted: readonly string[]): Promise<void> {
    for (const path of wanted.flatMap((name) => pathsInAnyCase(folder, name, names))) {
      if (await this.add(path, 0)) return;
    }
  }

  /** Whether the file has any text. */
  private async add(path: string, depth: number): Promise<boolean | undefined> {
    const known = this.visited.get(this.project.realPath(path));
    return known ?? this.reporting(path, async () => this.keep(path, this.read(path, depth > 0), depth));
  }

  private async keep(path: string, text: string, depth: number): Promise<boolean> {
    this.visited.set(this.project.realPath(path), text !== "");
    if (!text) return false;
    const name = (this.owner === "user" ? this.workspace : this.project).display(path);
    if (!this.files.some((file) => file.text === text)) this.files.push({ path, name, text });
    for (const imported of this.importsOf(path, text)) {
      if (depth < DEEPEST_IMPORT) await this.add(imported, depth + 1);
      else this.options.warn?.(`${imported} was not read: imports go ${DEEPEST_IMPORT} files deep at most.`);
    }
    return true;
  }

  private read(path: string, imported = false): string {
    const target = this.project.realPath(path);
    // A cloned repository must not have a private file sent to the model by linking to it or importing it.
    if (this.owner === "project" && (imported || target !== path) && !this.mayShare(target)) {
      throw new UsageError("it leads to a file that is not the project's to share. Your own AGENTS.md can import it.");
    }
    const file = readTextFile(path);
    if (file?.encoding.guessed) {
      this.options.warn?.(`${path} was read as ${file.encoding.name}, by a guess. Save it as UTF-8.`);
    }
    return file?.text.trim() ?? "";
  }

  /** Above the working folder every read needs approval, so there Markdown alone is taken to be documentation. */
  private mayShare(target: string): boolean {
    const { mayRead } = this.options;
    if (!this.project.contains(target)) return false;
    return mayRead && this.workspace.contains(target) ? mayRead(target) : /\.md$/i.test(target);
  }

  /** The files that `@path` names outside code. Most other words after an @ are people or packages. */
  private importsOf(path: string, text: string): string[] {
    return [...text.replace(CODE, " ").matchAll(IMPORT)].flatMap(([, written = ""]) => {
      const name = written.replaceAll("\\ ", " ").replace(/(#[\w-]*)?[.,;:!?)*]*$/, "");
      const imported = name.startsWith("~") ? this.workspace.resolve(name) : resolve(dirname(path), name);
      if (isFile(imported)) return imported;
      if (/\.md$/i.test(name)) this.options.warn?.(`${path} imports ${name}, which does not exist.`);
      return [];
    });
  }

  private async reporting<Result>(path: string, work: () => Result | Promise<Result>): Promise<Result | undefined> {
    try {
      return await work();
    } catch (error) {
      this.options.warn?.(`${path} was not read: ${messageOf(error)}`);
      return undefined;
    }
  }
}
