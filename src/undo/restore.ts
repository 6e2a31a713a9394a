import { chmodSync, mkdirSync, rmdirSync, rmSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { namesIn } from "../workspace/folders.js";
import { replaceFile } from "../workspace/replace-file.js";
import { inspect, sameState, type Version } from "./file-state.js";
import { overwrite } from "./overwrite.js";

/** Makes `path` hold the version `to`. Returns the reason if it cannot. */
export async function restore(path: string, from: Version, to: Version, inPlace: boolean): Promise<string | undefined> {
  const [current, target, bytes] = [from.state, to.state, to.bytes?.()];
  if (target.kind === "unknown" || (target.kind === "file" && !bytes)) return "there is no copy of what was there";
  // Writing through a hard link that was made since would change the other file too.
  const fileStays =
    current.kind === "file" && target.kind === "file" && (!current.inode || current.inode === target.inode);
  if (current.kind === "folder") {
    if (namesIn(path).length > 0) return "it is a folder with other files in it";
    rmdirSync(path);
  } else if (!fileStays) {
    if (current.kind !== "absent") rmSync(path, { force: true });
  } else if ((current.mode & 0o200) === 0) {
    chmodSync(path, current.mode | 0o200);
  }
  if (target.kind === "folder") {
    mkdirSync(path, { recursive: true });
    // Its owner must still be able to put its files back.
    if (target.mode !== undefined) chmodSync(path, target.mode | 0o700);
  }
  if (target.kind === "link") {
    mkdirSync(dirname(path), { recursive: true });
    symlinkSync(target.target, path);
  }
  if (target.kind !== "file" || !bytes) return undefined;
  const old = fileStays ? { size: from.bytes?.()?.length ?? 0, mode: current.mode | 0o200 } : undefined;
  if (inPlace && overwrite(path, bytes, target.mode, old)) return undefined;
  // A save since `from` was read must not pass for it. A failed overwrite may have changed the file itself.
  const expected = fileStays && !inPlace ? { ...current, mode: current.mode | 0o200 } : inspect(path).state;
  const isUntouched = (): boolean => sameState(inspect(path).state, expected);
  if (!(await replaceFile(path, bytes, isUntouched))) return "it has changed since";
  chmodSync(path, target.mode);
  return undefined;
}
