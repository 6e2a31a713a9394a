import * as fs from "node:fs";
import { rename } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { replaceFile } from "../workspace/replace-file.js";
import type { FileState } from "./file-state.js";
import { namesIn } from "./folders.js";

/** Makes `path` hold `target`, whose content is `bytes` if it is a file. Returns the reason if it cannot. */
export async function restore(
  path: string,
  current: FileState,
  target: FileState,
  bytes: Buffer | undefined,
): Promise<string | undefined> {
  if (current.kind === "folder") {
    if (namesIn(path).length > 0) return "it is a folder with other files in it";
    fs.rmdirSync(path);
  } else if (current.kind !== "file" || target.kind !== "file" || (current.inode && current.inode !== target.inode)) {
    // Writing through a hard link that was made since would change the other file too.
    if (current.kind !== "absent") fs.rmSync(path, { force: true });
  } else if ((current.mode & 0o200) === 0) {
    fs.chmodSync(path, current.mode | 0o200);
  }
  if (target.kind === "folder") {
    fs.mkdirSync(path, { recursive: true });
    // Its owner must still be able to put its files back.
    if (target.mode !== undefined) fs.chmodSync(path, target.mode | 0o700);
  }
  if (target.kind === "link") {
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.symlinkSync(target.target, path);
  }
  if (target.kind === "file" && bytes && !(await swapIn(path, bytes, target.mode))) {
    await replaceFile(path, bytes);
    fs.chmodSync(path, target.mode);
  }
  return undefined;
}

/**
 * The ordinary case, as atomic as `replaceFile` but ten times as fast: it does not wait for the disk, since the records
 * hold both versions. Returns false, with nothing changed, where hard links, owners or anything else need more care.
 */
async function swapIn(path: string, bytes: Buffer, mode: number): Promise<boolean> {
  // The name is fixed, so the undo that finishes a killed one removes its draft.
  const draft = join(dirname(path), `.${basename(path)}.jeeves-undo`);
  try {
    const old = fs.lstatSync(path, { throwIfNoEntry: false });
    if (old && old.nlink > 1) return false;
    writeDraft(draft, bytes, mode, old);
    await rename(draft, path);
    return true;
  } catch {
    if (fs.existsSync(draft)) fs.rmSync(draft);
    return false;
  }
}

function writeDraft(path: string, bytes: Buffer, mode: number, owner: fs.Stats | undefined): void {
  const file = fs.openSync(path, "wx", 0o600);
  try {
    fs.writeFileSync(file, bytes);
    if (owner) fs.fchownSync(file, owner.uid, owner.gid);
    fs.fchmodSync(file, mode);
  } finally {
    fs.closeSync(file);
  }
}
