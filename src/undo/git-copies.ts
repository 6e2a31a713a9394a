import { type Stats, statSync } from "node:fs";
import { resolve } from "node:path";
import { git, ifAny, itemsOf } from "../checkouts/git.js";

/** Git stores something other than the file's bytes when one of these attributes is set. */
const UNFILTERED = ":(attr:!filter !ident !working-tree-encoding)";
const WITH_LINE_ENDING_RULES = ":(exclude,attr:!text !eol !crlf)";
/** An entry of `git ls-files --stage --debug`. Should that output change, nothing matches and the files are copied. */
const ENTRY = /100\d{3} (\w+) 0\t([^\0]+)\0 +ctime: (\d+):(\d+)\n.*\n.*ino: (\d+)\n.*\n +size: (\d+)/g;

interface Staged {
  blob: string;
  changed: number;
  inode: number;
  size: number;
}

/** Gives the blob that holds a file's exact bytes, if git has one. */
export type BlobFinder = (name: string, stats: Stats) => string | undefined;

/** Learns from git's index, without reading any file, which files the repository already has a copy of. */
export async function findBlobs(root: string): Promise<BlobFinder> {
  const staged = await stagedFiles(root).catch(() => new Map<string, Staged>());
  return (name, { ctimeMs, ino, size }) => {
    const entry = staged.get(name);
    return entry?.changed === ctimeMs && entry.inode === ino % 2 ** 32 && entry.size === size ? entry.blob : undefined;
  };
}

/** The content of each blob, or undefined for one that git no longer has. */
export async function readBlobs(root: string, blobs: readonly string[]): Promise<(Buffer | undefined)[]> {
  const output = await ask(root, ["cat-file", "--batch", "--buffer"], blobs).catch(() => Buffer.alloc(0));
  let at = 0;
  return blobs.map(() => {
    const start = output.indexOf("\n", at) + 1;
    const size = / blob (\d+)\n$/.exec(output.toString("latin1", at, start))?.[1];
    at = size === undefined ? start || at : start + Number(size) + 1;
    return size === undefined ? undefined : output.subarray(start, at - 1);
  });
}

async function stagedFiles(root: string): Promise<Map<string, Staged>> {
  const index = (await ask(root, ["rev-parse", "--git-path", "index"])).toString().trimEnd();
  const written = statSync(resolve(root, index)).mtimeMs;
  const [listing, converts] = await Promise.all([
    ask(root, ["ls-files", "-z", "--stage", "--debug", "--", UNFILTERED]),
    convertsLineEndings(root),
  ]);
  const staged = new Map<string, Staged>();
  for (const match of listing.toString().matchAll(ENTRY)) {
    const changed = Number(match[3]) * 1000 + Number(match[4]) / 1e6;
    const entry = { blob: match[1] as string, changed, inode: Number(match[5]), size: Number(match[6]) };
    // A file that is as new as the index may have changed again within the same clock tick.
    if (changed < written) staged.set(match[2] as string, entry);
  }
  if (converts) await dropConverted(root, staged);
  return staged;
}

async function convertsLineEndings(root: string): Promise<boolean> {
  const [setting, ruled] = await Promise.all([
    ifAny(ask(root, ["config", "--get", "core.autocrlf"])),
    ask(root, ["ls-files", "--", ".", WITH_LINE_ENDING_RULES]),
  ]);
  return ruled.length > 0 || (setting !== undefined && setting.toString().trim() !== "false");
}

/** Git converts by removing carriage returns, so a blob of the file's own size was not converted. */
async function dropConverted(root: string, staged: Map<string, Staged>): Promise<void> {
  const blobs = Array.from(staged.values(), ({ blob }) => blob);
  const sizes = itemsOf(await ask(root, ["cat-file", "--batch-check=%(objectsize)", "--buffer"], blobs), "\n");
  for (const [position, [name, { size }]] of [...staged].entries()) {
    if (Number(sizes[position]) !== size) staged.delete(name);
  }
}

/** With no protocol allowed, a partial clone cannot fetch, which would run programs that the repository names. */
function ask(root: string, args: readonly string[], lines?: readonly string[]): Promise<Buffer> {
  const environment = { ...process.env, GIT_ALLOW_PROTOCOL: "", GIT_NO_REPLACE_OBJECTS: "1" };
  return git(args, { cwd: root, environment, input: lines?.map((line) => `${line}\n`).join("") });
}
