import { constants, type Stats } from "node:fs";
import { access, mkdir, open, rename, rm, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { hasCode, ToolError } from "../errors.js";
import { Workspace } from "./workspace.js";

/**
 * Gives a user's file new content, creating its folders if need be. Links, mode and owner stay. The change is atomic
 * unless a rename would part the file from its hard links or its owner, or is not allowed.
 */
export async function replaceFile(path: string, bytes: Uint8Array): Promise<void> {
  const target = new Workspace(dirname(path)).realPath(path);
  const old = await stat(target).catch(() => undefined);
  if (!old) {
    await mkdir(dirname(target), { recursive: true }).catch((error: unknown) => {
      if (!hasCode(error, "EEXIST", "ENOTDIR")) throw error;
      throw new ToolError(`${path} cannot be made: a file has the name of one of its folders. Choose another path.`);
    });
    return renameOver(target, bytes);
  }
  // A rename needs only the folder's permission, and would override the file's.
  if (!(await isWritable(target, old))) throw new ToolError(`${path} is read-only. Ask the user before changing that.`);
  if (old.nlink > 1) return overwrite(target, bytes, old.size);
  try {
    await renameOver(target, bytes, old);
  } catch (error) {
    // A container cannot name an owner from outside it (EINVAL), and a network disk may have no modes (ENOTSUP).
    if (!hasCode(error, "EACCES", "EPERM", "EBUSY", "EXDEV", "EINVAL", "ENOTSUP")) throw error;
    await overwrite(target, bytes, old.size);
  }
}

async function renameOver(target: string, bytes: Uint8Array, old?: Stats): Promise<void> {
  const draft = join(dirname(target), `.jeeves-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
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
    await rename(draft, target);
  } catch (error) {
    await handle.close();
    await rm(draft, { force: true });
    throw error;
  }
}

/** The file grows first, so that a full disk is found before any old byte is lost. */
async function overwrite(target: string, bytes: Uint8Array, oldSize: number): Promise<void> {
  const handle = await open(target, "r+");
  try {
    const growth = bytes.subarray(oldSize);
    const { bytesWritten } = await handle.write(growth, 0, growth.length, oldSize);
    if (bytesWritten < growth.length) {
      await handle.truncate(oldSize);
      throw new ToolError(`The disk has no room for ${target}. It is unchanged.`);
    }
    await handle.writeFile(bytes);
    await handle.truncate(bytes.length);
  } finally {
    await handle.close();
  }
}

async function isWritable(path: string, { mode }: Stats): Promise<boolean> {
  // The system lets the superuser write anything, so the mode is checked as well.
  if ((mode & 0o222) === 0) return false;
  return access(path, constants.W_OK).then(
    () => true,
    () => false,
  );
}
