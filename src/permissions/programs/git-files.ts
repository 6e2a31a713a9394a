import { execFile } from "node:child_process";
import { lstatSync } from "node:fs";
import { devNull } from "node:os";
import { join } from "node:path";
import { repositoryRoot, type Workspace } from "../../workspace/workspace.js";
import { locateOutside } from "../paths/outside-programs.js";
import type { Entry, Files } from "../paths/walk.js";

const LIMITS = { timeout: 5000, maxBuffer: 256 * 1024 * 1024 };
const NAMES = ["--name-status", "-z", "--no-relative", "--no-textconv", "--no-ext-diff", "--ignore-submodules"];
const INERT = ["core.fsmonitor=false", `core.hooksPath=${devNull}`, "log.showSignature=false"];

/** The files whose text `git diff`, `show`, `log -p` or `stash show` would print, as git itself names them. */
export function filesInPatch(subcommand: string, args: readonly string[], cwd: string, top: string): Files {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const objects = args.slice(0, end).filter((word) => !word.startsWith("-"));
  const format = subcommand === "log" || subcommand === "show" ? ["--format="] : [];
  return async function* (workspace) {
    // `HEAD:name` is judged by its name, and a folder named so is only listed.
    const inTree = objects.filter((word) => /^[^:]*:(?![!^(/])/.test(word));
    if (subcommand === "show" && inTree.length > 0 && inTree.length === objects.length) return;
    const nameless = inTree.length > 0 || (await hasBlob(objects, cwd, workspace));
    const command = [...subcommand.split(" "), ...NAMES, ...format, ...args];
    const names = nameless ? undefined : await askGit(command, cwd, workspace);
    // A revision that git does not know may be made by an earlier part of the same command.
    yield* names ? entries(names, top) : everyGitFile(cwd)(workspace);
  };
}

/** A file's text can be asked for by its hash, which does not say whose it is. */
export function filesByHash(objects: readonly string[], cwd: string): Files {
  return async function* (workspace) {
    if (await hasBlob(objects, cwd, workspace)) yield* everyGitFile(cwd)(workspace);
  };
}

/** The files that `git grep` would search, given its revisions and paths. */
export function filesSearched(places: readonly string[], cwd: string): Files {
  return async function* (workspace) {
    const names = await askGit(["grep", "-lz", "--no-color", "--no-full-name", "-e", "", ...places], cwd, workspace);
    yield* entries(names?.flatMap((name) => [name, name.slice(name.indexOf(":") + 1)]) ?? [], cwd);
  };
}

/** What the names that `git diff --name-only` prints stand for in `cwd`, where the next program opens them. */
export function filesChanged(args: readonly string[], cwd: string): Files {
  return gitFiles(["diff", "-z", "--no-textconv", "--no-ext-diff", "--ignore-submodules", ...args], cwd, cwd);
}

/** The files that a git command prints, each followed by NUL and starting at `base`. */
export function gitFiles(args: readonly string[], cwd: string, base: string): Files {
  return async function* (workspace) {
    for (const entry of entries((await askGit(args, cwd, workspace)) ?? [], base)) {
      const stats = lstatSync(entry.path, { throwIfNoEntry: false });
      yield stats?.isFile() ? entry : { ...entry, kind: "link" };
    }
  };
}

/** What `git add` could stage, or `git commit` record. */
export function uncommittedFiles(cwd: string): Files {
  return unsure(cwd, [
    ["ls-files", "-zmo", "--exclude-standard"],
    ["diff", "--cached", "--name-only", "-z"],
  ]);
}

/** Every file that the repository has held. */
export function everyGitFile(cwd: string): Files {
  return unsure(cwd, [
    ["ls-files", "-z"],
    ["log", "--all", "--reflog", "--no-renames", "--diff-filter=A", "--format=", "--name-only", "-z"],
  ]);
}

async function hasBlob(objects: readonly string[], cwd: string, workspace: Workspace): Promise<boolean> {
  for (const hash of objects.flatMap((word) => /^[\da-f]{4,}(?!\w)/i.exec(word) ?? [])) {
    if ((await askGit(["cat-file", "-t", hash], cwd, workspace))?.[0]?.startsWith("blob")) return true;
  }
  return false;
}

function unsure(cwd: string, commands: readonly string[][]): Files {
  return async function* (workspace) {
    const top = repositoryRoot(cwd);
    if (!top) return;
    for (const args of commands) {
      for (const entry of entries((await askGit(args, top, workspace)) ?? [], top)) yield { ...entry, unsure: true };
    }
  };
}

function entries(names: readonly string[], base: string): Entry[] {
  const distinct = new Set(names.map((name) => name.replace(/^\n+/, "")).filter(Boolean));
  return [...distinct].map((name) => ({ name, path: join(base, name), kind: "file" }));
}

/**
 * The NUL-separated output, or undefined if git fails. This runs before any approval and outside the sandbox, so every
 * setting by which a repository could name a program for these commands is switched off.
 */
async function askGit(args: readonly string[], cwd: string, workspace: Workspace): Promise<string[] | undefined> {
  const program = locateOutside("git", workspace);
  const filters = (await run(program, ["config", "-z", "--name-only", "--get-regexp", "^filter\\."], cwd)) ?? [];
  if (filters.some((key) => key.includes("="))) throw new Error("one of git's filters cannot be switched off");
  const settings = [...INERT, ...filters.filter(Boolean).map((key) => `${key}=`)];
  return run(program, [...settings.flatMap((setting) => ["-c", setting]), ...args], cwd);
}

function run(program: string, args: readonly string[], cwd: string): Promise<string[] | undefined> {
  const env = { ...process.env, GIT_OPTIONAL_LOCKS: "0", GIT_ALLOW_PROTOCOL: "none" };
  return new Promise((resolve, reject) => {
    execFile(program, ["--no-pager", ...args], { cwd, env, ...LIMITS }, (error, output) => {
      if (error?.killed || error instanceof RangeError) reject(new Error("git has too many to list"));
      else resolve(error ? undefined : output.split("\0"));
    }).stdin?.end();
  });
}
