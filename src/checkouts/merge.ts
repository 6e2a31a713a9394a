import {
  chmod,
  lstat,
  mkdir,
  readdir,
  readFile,
  readlink,
  rm,
  rmdir,
  stat,
  symlink,
  writeFile,
} from "node:fs/promises";
import { dirname, join } from "node:path";
import { hasCode } from "../errors.js";
import { checkedWrite } from "../workspace/checked-write.js";
import { withFolderLocks } from "../workspace/folder-lock.js";
import type { Checkout } from "./checkout.js";
import { ifAny, itemsOf } from "./git.js";

/** What is at a path. A link's bytes are its target. */
export type Entry = { kind: "file" | "executable" | "link" | "other"; bytes: Buffer } | undefined;

export interface FileChange {
  path: string;
  before: Entry;
  after: Entry;
}

export interface Merge {
  changes: FileChange[];
  /** The paths that changed on both sides in ways that cannot be joined. */
  conflicts: string[];
}

const KINDS = { "100644": "file", "100755": "executable", "120000": "link" } as const;
const CONFLICT = Symbol("conflict");

/** Works out how the changes in the checkout's last `patch()` join those made to `original` since. Changes nothing. */
export async function planMerge(checkout: Checkout, original: string): Promise<Merge> {
  const merge: Merge = { changes: [], conflicts: [] };
  const made = await changesIn(checkout, original);
  const deleted = new Set(made.flatMap(({ path, after }) => (after ? [] : [path])));
  for (const { path, before: base, after: theirs } of made) {
    const before = await entryAt(path);
    const ours = before?.kind === "other" && (await isEmptied(path, deleted)) ? undefined : before;
    const after = await combine(checkout, base, ours, theirs);
    if (after === CONFLICT || (after && !before && (await isUnderFile(path, deleted)))) merge.conflicts.push(path);
    else if (!same(ours, after)) merge.changes.push({ path, before, after });
  }
  return merge;
}

/** Makes the changes, unless a file is no longer as the plan found it. Gives the paths of any such files. */
export function applyMerge(changes: readonly FileChange[], original: string): Promise<string[]> {
  // The folder of any other change may not exist yet, or may have to go.
  const folders = changes.filter(({ before, after }) => isFile(before) && after).map(({ path }) => dirname(path));
  return withFolderLocks(folders, async () => {
    const stale: string[] = [];
    for (const { path, before } of changes) if (!same(before, await entryAt(path))) stale.push(path);
    if (stale.length > 0) return stale;
    // A deleted file may be in the way of a new folder.
    const ordered = changes.toSorted((a, b) => Number(Boolean(a.after)) - Number(Boolean(b.after)));
    for (const [index, change] of ordered.entries()) {
      if (await apply(change, original)) continue;
      for (const { path, before, after } of ordered.slice(0, index).reverse()) {
        await apply(
          { path, before: after, after: isFile(before) || before?.kind === "link" ? before : undefined },
          original,
        );
      }
      return [change.path];
    }
    return [];
  });
}

/** False if someone else has changed the file meanwhile. */
async function apply({ path, before, after }: FileChange, root: string): Promise<boolean> {
  if (after) return write(path, before, after);
  if (!same(before, await entryAt(path))) return false;
  await remove(path, root);
  return true;
}

function isFile(entry: Entry): boolean {
  return entry?.kind === "file" || entry?.kind === "executable";
}

async function combine(checkout: Checkout, base: Entry, ours: Entry, theirs: Entry): Promise<Entry | typeof CONFLICT> {
  if (same(ours, base) || same(ours, theirs)) return theirs;
  if (!base || !ours || !theirs) return CONFLICT;
  const sides = { ours, base, theirs };
  if (Object.values(sides).some(({ kind }) => kind === "link" || kind === "other")) return CONFLICT;
  for (const [side, { bytes }] of Object.entries(sides)) await writeFile(join(checkout.store, side), bytes);
  const bytes = await ifAny(checkout.git(["merge-file", "--stdout", ...Object.keys(sides)], { cwd: checkout.store }));
  return bytes ? { kind: theirs.kind === base.kind ? ours.kind : theirs.kind, bytes } : CONFLICT;
}

async function changesIn(checkout: Checkout, original: string): Promise<FileChange[]> {
  const fields = itemsOf(await checkout.git(["diff-index", "--cached", "--raw", "-z", checkout.base]), "\0");
  const changes: FileChange[] = [];
  for (let at = 0; at < fields.length; at += 2) {
    const [oldMode = "", newMode = "", oldId = "", newId = ""] = (fields[at] ?? "").slice(1).split(" ");
    const [before, after] = await Promise.all([stored(checkout, oldMode, oldId), stored(checkout, newMode, newId)]);
    changes.push({ path: join(original, fields[at + 1] ?? ""), before, after });
  }
  return changes;
}

/** Whether a folder holds nothing but what the deletions take away. */
async function isEmptied(folder: string, deleted: ReadonlySet<string>): Promise<boolean> {
  const inner = (await readdir(folder).catch(() => [])).map((name) => join(folder, name));
  for (const path of inner) if (!deleted.has(path) && !(await isEmptied(path, deleted))) return false;
  return inner.length > 0;
}

/** Whether a file that stays is where one of the path's folders would have to be. */
async function isUnderFile(path: string, deleted: ReadonlySet<string>): Promise<boolean> {
  const folder = dirname(path);
  const stats = await stat(folder).catch(() => undefined);
  return stats ? !stats.isDirectory() && !deleted.has(folder) : isUnderFile(folder, deleted);
}

async function stored(checkout: Checkout, mode: string, id: string): Promise<Entry> {
  if (!Object.hasOwn(KINDS, mode)) return undefined;
  return { kind: KINDS[mode as keyof typeof KINDS], bytes: await checkout.git(["cat-file", "blob", id]) };
}

async function entryAt(path: string): Promise<Entry> {
  try {
    const stats = await lstat(path);
    if (stats.isSymbolicLink()) return { kind: "link", bytes: await readlink(path, "buffer") };
    if (!stats.isFile()) return { kind: "other", bytes: Buffer.of() };
    return { kind: stats.mode & 0o100 ? "executable" : "file", bytes: await readFile(path) };
  } catch (error) {
    if (hasCode(error, "ENOENT", "ENOTDIR")) return undefined;
    throw error;
  }
}

function same(one: Entry, other: Entry): boolean {
  return one && other ? one.kind === other.kind && one.bytes.equals(other.bytes) : one === other;
}

async function write(path: string, before: Entry, { kind, bytes }: NonNullable<Entry>): Promise<boolean> {
  if (before?.kind === "link" || kind === "link") await rm(path, { force: true });
  if (kind === "link") {
    await mkdir(dirname(path), { recursive: true });
    await symlink(bytes, path);
    return true;
  }
  if ((await checkedWrite(path, isFile(before) ? before?.bytes : undefined, bytes)) !== "written") return false;
  if ((kind === "executable") === (before?.kind === "executable")) return true;
  const { mode } = await lstat(path);
  await chmod(path, kind === "executable" ? mode | ((mode & 0o444) >> 2) : mode & ~0o111);
  return true;
}

/** As in git, a folder goes with its last file. */
async function remove(path: string, root: string): Promise<void> {
  await rm(path);
  try {
    for (let folder = dirname(path); folder !== root; folder = dirname(folder)) await rmdir(folder);
  } catch (error) {
    if (!hasCode(error, "ENOTEMPTY", "EEXIST", "ENOTDIR", "EBUSY", "EPERM")) throw error;
  }
}
