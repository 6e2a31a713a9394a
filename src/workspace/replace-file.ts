import * as fs from "node:fs";
import { dirname } from "node:path";
import { promisify } from "node:util";
import { hasCode, ToolError } from "../errors.js";
import { temporaryPath } from "./temporary-files.js";
import { Workspace } from "./workspace.js";

/** Asked at the last moment, with no `await` between it and the write. */
type Check = () => boolean;

/**
 * Gives a user's file new content, creating its folders if need be. Links, mode and owner stay. The change is atomic
 * unless a rename would part the file from its hard links or its owner, or is not allowed. Resolves to false, with
 * nothing written, if `check` fails. Without `flush` it does not wait for the disk, and so can fit between two saves.
 */
export async function replaceFile(
  path: string,
  bytes: Uint8Array,
  check: Check = () => true,
  flush = true,
): Promise<boolean> {
  try {
    return await replace(path, bytes, check, flush);
  } catch (error) {
    if (hasCode(error, "ENOSPC", "EDQUOT")) throw noRoom(path);
    if (!hasCode(error, "EROFS", "EACCES")) throw error;
    throw new ToolError(`${path} cannot be written: its folder is read-only. Ask the user before changing that.`);
  }
}

async function replace(path: string, bytes: Uint8Array, check: Check, flush: boolean): Promise<boolean> {
  const target = new Workspace(dirname(path)).realPath(path);
  const old = fs.existsSync(target) ? fs.statSync(target) : undefined;
  if (!old) {
    makeFolders(target, path);
    return renameOver(target, bytes, check);
  }
  // A rename needs only the folder's permission, and would override the file's.
  if (!isWritable(target, old)) throw new ToolError(`${path} is read-only. Ask the user before changing that.`);
  if (old.nlink > 1) return overwrite(target, bytes, check);
  try {
    return await renameOver(target, bytes, check, old, flush);
  } catch (error) {
    // A container cannot name an owner from outside it (EINVAL), and a network disk may have no modes (ENOTSUP).
    if (!hasCode(error, "EACCES", "EPERM", "EBUSY", "EXDEV", "EINVAL", "ENOTSUP")) throw error;
    return overwrite(target, bytes, check);
  }
}

function makeFolders(target: string, name: string): void {
  try {
    fs.mkdirSync(dirname(target), { recursive: true });
  } catch (error) {
    if (!hasCode(error, "EEXIST", "ENOTDIR")) throw error;
    throw new ToolError(`${name} cannot be made: a file has the name of one of its folders. Choose another path.`);
  }
}

async function renameOver(
  target: string,
  bytes: Uint8Array,
  check: Check,
  old?: fs.Stats,
  flush = false,
): Promise<boolean> {
  const draft = temporaryPath(dirname(target));
  const descriptor = fs.openSync(draft, "wx", old ? 0o600 : 0o666);
  try {
    try {
      fs.writeFileSync(descriptor, bytes);
      if (old) copyOwnership(old, descriptor);
      if (flush) await promisify(fs.fdatasync)(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
    if (!check()) return false;
    if (!old && linkIfFree(draft, target)) return true;
    if (!old && !check()) return false;
    fs.renameSync(draft, target);
    return true;
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

function copyOwnership({ uid, gid, mode }: fs.Stats, descriptor: number): void {
  const fresh = fs.fstatSync(descriptor);
  if (fresh.uid !== uid || fresh.gid !== gid) fs.fchownSync(descriptor, uid, gid);
  fs.fchmodSync(descriptor, mode & 0o7777);
}

/** Unlike a rename, a link never replaces a file that has just appeared. Not every file system has links. */
function linkIfFree(draft: string, target: string): boolean {
  try {
    fs.linkSync(draft, target);
    return true;
  } catch {
    return false;
  }
}

/** The file grows first, so that a full disk is found before any old byte is lost. */
function overwrite(target: string, bytes: Uint8Array, check: Check): boolean {
  const descriptor = fs.openSync(target, "r+");
  try {
    const { size } = fs.fstatSync(descriptor);
    if (!check()) return false;
    const growth = bytes.subarray(size);
    if (fs.writeSync(descriptor, growth, 0, growth.length, size) < growth.length) {
      fs.ftruncateSync(descriptor, size);
      throw noRoom(target);
    }
    fs.writeFileSync(descriptor, bytes);
    fs.ftruncateSync(descriptor, bytes.length);
    return true;
  } finally {
    fs.closeSync(descriptor);
  }
}

function noRoom(path: string): ToolError {
  return new ToolError(`The disk has no room for ${path}. It is unchanged.`);
}

function isWritable(path: string, { mode }: fs.Stats): boolean {
  try {
    fs.accessSync(path, fs.constants.W_OK);
    // The system lets the superuser write anything, so the mode is checked as well.
    return (mode & 0o222) !== 0;
  } catch {
    return false;
  }
}
