import { lstatSync, readlinkSync, type Stats } from "node:fs";
import { formatSize } from "../../../src/workspace/text-file.js";
import { pathText } from "../words.js";

/** One item of a listing, as programs get it in `details.entries`. */
export interface FileEntry {
  type: "file" | "directory" | "symlink" | "other";
  name: string;
  /** Absolute. */
  path: string;
  /** In bytes. */
  size: number;
  /** Milliseconds since 1970. */
  modified: number;
  /** Where a symlink points, as it is written. */
  target?: string;
}

/** Undefined for an entry that has gone, or that may not be examined. */
export function entryAt(path: string, name: string): FileEntry | undefined {
  try {
    const stats = lstatSync(path);
    const entry = { type: typeOf(stats), name, path, size: stats.size, modified: Math.floor(stats.mtimeMs) };
    return stats.isSymbolicLink() ? { ...entry, target: readlinkSync(path) } : entry;
  } catch {
    return undefined;
  }
}

/** The label shows the type as `ls -F` would. */
export function labelOf({ type, target = "" }: FileEntry, shownName: string): string {
  const mark = { file: "", directory: "/", symlink: ` -> ${pathText(target)}`, other: " (special file)" }[type];
  return pathText(shownName) + mark;
}

/** Size and local time: the time of day for today, and the date for any other day. */
export function factsOf({ type, size, modified }: FileEntry): string {
  const local = (time: Date): string => new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString();
  const [then, today] = [local(new Date(modified)), local(new Date()).slice(0, 10)];
  const time = then.startsWith(today) ? then.slice(11, 16) : then.slice(0, 10);
  return type === "file" ? `${formatSize(size)} ${time}` : time;
}

function typeOf(stats: Stats): FileEntry["type"] {
  if (stats.isSymbolicLink()) return "symlink";
  return stats.isFile() ? "file" : stats.isDirectory() ? "directory" : "other";
}
