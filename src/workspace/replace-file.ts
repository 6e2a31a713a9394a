import { constants, ftruncateSync, linkSync, renameSync, type Stats, writeFileSync, writeSync } from "node:fs";
import { access, mkdir, open, rm, stat } from "node:fs/promises";
import { dirname } from "node:path";
import { hasCode, ToolError } from "../errors.js";
import { temporaryPath } from "./temporary-files.js";
import { Workspace } from "./workspace.js";

/** Asked at the last moment, with no `await` between it and the write. */
type Check = () => boolean;

/**
 * Gives a user's file new content, creating its folders if need be. Links, mode and owner stay. The change is atomic
 * unless a rename would part the file from its hard links or its owner, or is not allowed. Resolves to false, with
 * nothing written, if `check` fails.
 */
export async function replaceFile(path: string, bytes: Uint8Array, check: Check = () => true): Promise<boolean> {
  try {
    return await replace(path, bytes, check);
  } catch (error) {
    if (hasCode(error, "ENOSPC", "EDQUOT")) throw noRoom(path);
    if (!hasCode(error, "EROFS", "EACCES")) throw error;
    throw new ToolError(`${path} cannot be written: its folder is read-only. Ask the user before changing that.`);
  }
}

async function replace(path: string, bytes: Uint8Array, check: Check): Promise<boolean> {
  const target = new Workspace(dirname(path)).realPath(path);
  const old = await stat(target).catch(() => undefined);
  if (!old) {
    await mkdir(dirname(target), { recursive: true }).catch((error: unknown) => {
      if (!hasCode(error, "EEXIST", "ENOTDIR")) throw error;
      throw new ToolError(`${path} cannot be made: a file has the name of one of its folders. Choose another path.`);
    });
    return renameOver(target, bytes, check);
  }
  // A rename needs only the folder's permission, and would override the file's.
  if (!(await isWritable(target, old))) throw new ToolError(`${path} is read-only. Ask the user before changing that.`);
  if (old.nlink > 1) return overwrite(target, bytes, check);
  try {
    return await renameOver(target, bytes, check, old);
  } catch (error) {
    // A container cannot name an owner from outside it (EINVAL), and a network disk may have no modes (ENOTSUP).
    if (!hasCode(error, "EACCES", "EPERM", "EBUSY", "EXDEV", "EINVAL", "ENOTSUP")) throw error;
    return overwrite(target, bytes, check);
  }
}

async function renameOver(target: string, bytes: Uint8Array, check: Check, old?: Stats): Promise<boolean> {
  const draft = temporaryPath(dirname(target));
  const handle = await open(draft, "wx", old ? 0o600 : 0o666);
  try {
    await handle.writeFile(bytes);
    if (old) {
      const fresh = await handle.stat();
      if (fresh.uid !== old.uid || fresh.gid !== old.gid) await handle.chown(old.uid, old.gid);
      await handle.chmod(old.mode & 0o7777);
      await handle.datasync();
    }
    await handle.close();
    if (!check()) return false;
    if (!old && linkIfFree(draft, target)) return true;
    if (!old && !check()) return false;
    renameSync(draft, target);
    return true;
  } finally {
    await handle.close();
    await rm(draft, { force: true });
  }
}

/** Unlike a rename, a link never replaces a file that has just appeared. Not every file system has links. */
function linkIfFree(draft: string, target: string): boolean {
  try {
    linkSync(draft, target);
    return true;
  } catch {
    return false;
  }
}

/** The file grows first, so that a full disk is found before any old byte is lost. */
async function overwrite(target: string, bytes: Uint8Array, check: Check): Promise<boolean> {
  const handle = await open(target, "r+");
  try {
    const { size } = await handle.stat();
    if (!check()) return false;
    const growth = bytes.subarray(size);
    if (writeSync(handle.fd, growth, 0, growth.length, size) < growth.length) {
      ftruncateSync(handle.fd, size);
      throw noRoom(target);
    }
    writeFileSync(handle.fd, bytes);
    ftruncateSync(handle.fd, bytes.length);
    return true;
  } finally {
    await handle.close();
  }
}

function noRoom(path: string): ToolError {
  return new ToolError(`The disk has no room for ${path}. It is unchanged.`);
}

async function isWritable(path: string, { mode }: Stats): Promise<boolean> {
  // The system lets the superuser write anything, so the mode is checked as well.
  if ((mode & 0o222) === 0) return false;
  return access(path, constants.W_OK).then(
    () => true,
    () => false,
  );
}
