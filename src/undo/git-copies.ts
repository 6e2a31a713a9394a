import { statSync } from "node:fs";
import { resolve } from "node:path";
import { git, ifAny, itemsOf } from "../checkouts/git.js";
import { repositoryRoot } from "../workspace/workspace.js";

/** Git stores something other than the file's bytes when one of these attributes is set. */
const UNFILTERED = ":(attr:!filter !ident !working-tree-encoding)";
const WITH_LINE_ENDING_RULES = ":(exclude,attr:!text !eol !crlf)";
/** An entry of `git ls-files --stage --debug`. Should that output change, nothing matches and the files are copied. */
const ENTRY = /100\d{3} (\w+) 0\t([^\0]+)\0 +ctime: (\d+):(\d+)\n.*\n.*ino: (\d+)\n.*\n +size: (\d+)/g;

/** A file as it was when git last saw that it matched `blob`. */
export interface StagedFile {
  name: string;
  blob: string;
  /** As `Stats.ctimeMs`. */
  changed: number;
  /** Git keeps the low 32 bits. */
  inode: number;
  size: number;
}

/** The files of which the repository has an exact copy, going by its index alone. None, if git cannot say. */
export async function stagedFiles(root: string): Promise<Iterable<StagedFile>> {
  if (!repositoryRoot(root)) return [];
  try {
    const index = (await ask(root, ["rev-parse", "--git-path", "index"])).toString().trimEnd();
    const written = statSync(resolve(root, index)).mtimeMs;
    const [listing, converts] = await Promise.all([
      ask(root, ["ls-files", "-z", "--stage", "--debug", "--", UNFILTERED]),
      convertsLineEndings(root),
    ]);
    const files = parseIndex(listing.toString(), written);
    return converts ? await unconverted(root, [...files]) : files;
  } catch {
    return [];
  }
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

function* parseIndex(listing: string, written: number): Iterable<StagedFile> {
  for (const [, blob = "", name = "", seconds, nanoseconds, inode, size] of listing.matchAll(ENTRY)) {
    const changed = Number(seconds) * 1000 + Number(nanoseconds) / 1e6;
    // A file that is as new as the index may have changed again within the same clock tick.
    if (changed < written) yield { name, blob, changed, inode: Number(inode), size: Number(size) };
  }
}

async function convertsLineEndings(root: string): Promise<boolean> {
  const [setting, ruled] = await Promise.all([
    ifAny(ask(root, ["config", "--get", "core.autocrlf"])),
    ask(root, ["ls-files", "--", ".", WITH_LINE_ENDING_RULES]),
  ]);
  return ruled.length > 0 || (setting !== undefined && setting.toString().trim() !== "false");
}

/** Git converts by removing carriage returns, so a blob of the file's own size was not converted. */
async function unconverted(root: string, files: readonly StagedFile[]): Promise<StagedFile[]> {
  const blobs = files.map(({ blob }) => blob);
  const sizes = itemsOf(await ask(root, ["cat-file", "--batch-check=%(objectsize)", "--buffer"], blobs), "\n");
  return files.filter(({ size }, index) => Number(sizes[index]) === size);
}

/** With no protocol allowed, a partial clone cannot fetch, which would run programs that the repository names. */
function ask(root: string, args: readonly string[], lines?: readonly string[]): Promise<Buffer> {
  const environment = { ...process.env, GIT_ALLOW_PROTOCOL: "", GIT_NO_REPLACE_OBJECTS: "1" };
  return git(args, { cwd: root, environment, input: lines?.map((line) => `${line}\n`).join("") });
}
