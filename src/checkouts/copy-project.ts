import { constants, existsSync } from "node:fs";
import { copyFile, lstat, mkdir, readlink, symlink, writeFile } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { mapBounded } from "../async/map-bounded.js";
import { JeevesError } from "../errors.js";
import { isWithin } from "../workspace/workspace.js";
import type { Checkout } from "./checkout.js";
import { type GitCall, git, ifAny, itemsOf } from "./git.js";
import { commitOf, type Repository, repositoryAt } from "./repository.js";

/** Outside a repository, nothing says that the folder is a project and not a whole home. */
const MOST_LOOSE_FILES = 20_000;
const COPIES_AT_ONCE = 16;
/** Files are tracked as the bytes that they are, since it is those bytes that are merged back. */
const VERBATIM = "* -text -filter -ident -working-tree-encoding\n";

export interface ProjectCopy {
  /** The folder that the checkout's root is a copy of. */
  original: string;
  /** Where the project is in the checkout. */
  cwd: string;
}

/** Fills a checkout with the project as it is now, uncommitted work included. What `mayRead` guards stays behind. */
export async function copyProject(
  checkout: Checkout,
  project: string,
  mayRead: (path: string) => boolean,
): Promise<ProjectCopy> {
  const call = { ...checkout.context, cwd: project };
  const repository = await enclosingRepository(call);
  const original = resolve(project, "../".repeat((repository?.prefix ?? "").split("/").length - 1));
  await checkout.init(repository);
  await mkdir(join(checkout.store, "info"));
  await writeFile(join(checkout.store, "info/attributes"), VERBATIM);
  await openWorktree(checkout, repository && call);

  // The rest of the repository is as far outside the copied project as it was outside this one, and as well guarded.
  const outsideIsGuarded = !mayRead(original);
  const allowed = (path: string): boolean => mayRead(path) || (outsideIsGuarded && !isWithin(project, path));
  const names = repository ? await filesOf(checkout, original) : await looseFiles(checkout, original);
  // A project that is a home folder holds the copies themselves.
  const copies = dirname(dirname(checkout.root));
  const isCopy = (path: string): boolean => isWithin(original, copies) && isWithin(copies, path);
  const wanted = names.filter((name) => !isCopy(join(original, name)) && allowed(join(original, name)));
  await mapBounded(wanted, COPIES_AT_ONCE, (name) => copy(join(original, name), join(checkout.root, name)));
  await checkout.track(wanted);
  checkout.base = (await checkout.git(["write-tree"])).toString().trim();

  // Node looks upwards for packages. One level up, they are found, and an install in the copy cannot touch them.
  const packages = [project, original, dirname(original)]
    .map((folder) => join(folder, "node_modules"))
    .find(existsSync);
  if (packages) await symlink(packages, join(checkout.folder, "node_modules"), "junction");
  const cwd = resolve(checkout.root, repository?.prefix ?? "");
  await mkdir(cwd, { recursive: true });
  return { original, cwd };
}

/** A folder that a repository ignores is not part of it. */
async function enclosingRepository(call: GitCall): Promise<Repository | undefined> {
  const repository = await ifAny(repositoryAt(call));
  const ignored = repository?.prefix && (await ifAny(git(["check-ignore", "--quiet", "."], call)));
  return ignored ? undefined : repository;
}

/** Gives the checkout the original's HEAD, so that `git status` and `git log` read as they do there. */
async function openWorktree(checkout: Checkout, original: GitCall | undefined): Promise<void> {
  const head = original && (await commitOf("HEAD", original));
  if (!head) {
    await git(["init", "--quiet", "--template="], { ...checkout.context, cwd: checkout.root });
    return;
  }
  await checkout.git(["worktree", "add", "--quiet", "--detach", "--no-checkout", checkout.root, head]);
  await git(["read-tree", head], { ...checkout.context, cwd: checkout.root });
}

/** A submodule or a nested repository is copied as plain files. */
async function filesOf(checkout: Checkout, root: string): Promise<string[]> {
  const args = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  const files = new Set<string>();
  for (const name of itemsOf(await git(args, { ...checkout.context, cwd: root }), "\0")) {
    const path = join(root, name);
    const stats = await lstat(path).catch(() => undefined);
    if (stats?.isFile() || stats?.isSymbolicLink()) files.add(name);
    if (!stats?.isDirectory()) continue;
    for (const inner of await checkout.filesIn(path)) files.add(`${name.replace(/\/$/, "")}/${inner}`);
  }
  return [...files];
}

async function looseFiles(checkout: Checkout, root: string): Promise<string[]> {
  const files = await checkout.filesIn(root);
  if (files.length <= MOST_LOOSE_FILES) return files;
  throw new JeevesError(`${root} has over ${MOST_LOOSE_FILES} files and no git repository. Work in a smaller folder.`);
}

async function copy(from: string, to: string): Promise<void> {
  await mkdir(dirname(to), { recursive: true });
  if ((await lstat(from)).isSymbolicLink()) await symlink(await readlink(from), to);
  else await copyFile(from, to, constants.COPYFILE_FICLONE);
}
