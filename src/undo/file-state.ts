import { createHash } from "node:crypto";
import { lstatSync, readFileSync, readlinkSync, type Stats } from "node:fs";
import * as z from "zod";
import { hasCode } from "../errors.js";

/** Larger files are noticed but not copied. */
export const MAX_COPY_BYTES = 20 * 1024 * 1024;

/** What is at a path. */
export const fileState = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("absent") }),
  z.object({ kind: z.literal("folder"), mode: z.number().optional() }),
  z.object({ kind: z.literal("link"), target: z.string() }),
  z.object({
    kind: z.literal("file"),
    hash: z.string().regex(/^[0-9a-f]{64}$/),
    mode: z.number(),
    /** Only for a file with hard links. */
    inode: z.number().optional(),
  }),
  /** Too large, unreadable, a device, or never seen. It cannot be brought back, so it is never removed. */
  z.object({ kind: z.literal("unknown"), stamp: z.string() }),
]);
export type FileState = z.infer<typeof fileState>;

export const ABSENT: FileState = { kind: "absent" };
export const UNSEEN: FileState = { kind: "unknown", stamp: "" };

/** A state, with a way to get a file's content. */
export interface Version {
  state: FileState;
  bytes?: () => Buffer | undefined;
}

export function inspect(path: string, stats = statsOf(path), maxBytes = MAX_COPY_BYTES): Version {
  if (!stats) return { state: ABSENT };
  const mode = stats.mode & 0o7777;
  if (stats.isDirectory()) return { state: { kind: "folder", mode } };
  try {
    if (stats.isSymbolicLink()) return { state: { kind: "link", target: readlinkSync(path) } };
    if (stats.isFile() && stats.size <= maxBytes) {
      const bytes = readFileSync(path);
      const inode = stats.nlink > 1 ? stats.ino : undefined;
      return { state: { kind: "file", hash: hashOf(bytes), mode, inode }, bytes: () => bytes };
    }
  } catch (error) {
    if (hasCode(error, "ENOENT")) return { state: ABSENT };
  }
  return { state: { kind: "unknown", stamp: `${stats.size}:${stats.mtimeMs}` } };
}

export function statsOf(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (hasCode(error, "ENOTDIR", "EACCES", "ELOOP", "ENAMETOOLONG")) return undefined;
    throw error;
  }
}

export function sameState(one: FileState, other: FileState): boolean {
  if (one.kind === "file") return other.kind === "file" && one.hash === other.hash && one.mode === other.mode;
  if (one.kind === "link") return other.kind === "link" && one.target === other.target;
  if (one.kind === "unknown") return other.kind === "unknown" && one.stamp === other.stamp;
  return one.kind === other.kind;
}

export function hashOf(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}
