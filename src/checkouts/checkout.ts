import { existsSync, lstatSync } from "node:fs";
import { copyFile, cp, mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Middleware } from "../calls/middleware.js";
import { isWithin, Workspace } from "../workspace/workspace.js";
import { type GitCall, type GitContext, git, itemsOf } from "./git.js";
import type { Repository } from "./repository.js";

/**
 * A git worktree of a private repository, which borrows the original's objects and never writes there. Changes are
 * tracked in an index of its own, so it does not matter what the agent stages, commits or resets.
 */
export class Checkout {
  readonly root: string;
  readonly store: string;
  /** The commit or tree that changes are measured from. */
  base = "";
  readonly #written = new Set<string>();

  /** `folder` exists, and is the checkout's alone. */
  constructor(
    readonly folder: string,
    readonly context: GitContext,
  ) {
    const { root } = new Workspace(folder);
    this.root = join(root, "work");
    this.store = join(root, "store.git");
  }

  /** For the agent that works here. A file that it writes by name is part of its work, even where git would ignore it. */
  readonly middleware: Middleware = (call, next) => {
    for (const access of call.accesses) if (access.kind === "write") this.#written.add(access.path);
    return next();
  };

  async init(original?: Repository): Promise<void> {
    const format = `--object-format=${original?.objectFormat ?? "sha1"}`;
    await git(["init", "--quiet", "--bare", "--template=", format, this.store], { ...this.context, cwd: this.folder });
    await mkdir(this.root);
    if (!original) return;
    await writeFile(join(this.store, "objects/info/alternates"), `${join(original.gitFolder, "objects")}\n`);
    const shallow = join(original.gitFolder, "shallow");
    if (existsSync(shallow)) await copyFile(shallow, join(this.store, "shallow"));
    // Builds read the tags, as with `git describe`. One packed file is quick to write, however many there are.
    const list = ["for-each-ref", "--format=%(objectname) %(refname)", "refs/heads", "refs/remotes", "refs/tags"];
    const refs = await git([`--git-dir=${original.gitFolder}`, ...list], { ...this.context, cwd: this.folder });
    await writeFile(join(this.store, "packed-refs"), refs);
  }

  async checkOut(commit: string): Promise<void> {
    await this.git(["worktree", "add", "--quiet", "--detach", this.root, commit]);
    // Git distrusts a file's times when they are as late as the index's own, so the copy must not look newer.
    await cp(join(this.store, "worktrees/work/index"), join(this.store, "index"), { preserveTimestamps: true });
    this.base = commit;
  }

  /** Every change since `base`, for `git apply`. */
  async patch(): Promise<Buffer> {
    await this.git(["add", "--update"]);
    const workspace = new Workspace(this.root);
    const written = [...this.#written]
      .map((path) => workspace.realPath(path))
      .filter((path) => isWithin(this.root, path) && existsSync(path) && lstatSync(path).isFile());
    const untracked = await this.filesIn(this.root, join(this.store, "index"));
    await this.track([...untracked, ...written.map((path) => workspace.display(path))]);
    return this.git(["diff-index", "--cached", "--patch", "--binary", this.base]);
  }

  async apply(patch: Buffer): Promise<void> {
    if (patch.length > 0) await this.git(["apply", "--index", "--whitespace=nowarn"], { input: patch });
  }

  async track(names: readonly string[]): Promise<void> {
    const input = names.map((name) => `${name}\0`).join("");
    if (input) await this.git(["update-index", "--add", "--remove", "--replace", "-z", "--stdin"], { input });
  }

  /** The files in a folder that are not ignored, nor in `index`. Those of a nested repository are listed too. */
  async filesIn(folder: string, index = join(this.store, "no-index")): Promise<string[]> {
    const args = ["ls-files", "-z", "--others", "--exclude-standard", "--exclude=node_modules"];
    const files: string[] = [];
    for (const name of itemsOf(await this.git(args, { cwd: folder, index }), "\0")) {
      const inner = name.endsWith("/") ? await this.filesIn(join(folder, name)) : [""];
      for (const rest of inner) files.push(name + rest);
    }
    return files;
  }

  /** Runs git on the private repository. */
  git(args: readonly string[], { cwd = this.root, ...call }: Partial<GitCall> = {}): Promise<Buffer> {
    return git([`--git-dir=${this.store}`, `--work-tree=${cwd}`, ...args], { ...this.context, ...call, cwd });
  }

  remove(): Promise<void> {
    return rm(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
