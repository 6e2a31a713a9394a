import { lstatSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";

/**
 * The existing path that `path` stands for, where the two differ only in what cannot be seen or typed: the kind of a
 * space or a quote, or the form of an accent. macOS puts a narrow space in each screenshot's name. Otherwise `path`.
 */
export function existingPath(path: string): string {
  if (!/[^!-&(-~]/.test(path) || dirname(path) === path || exists(path)) return path;
  const [folder, name] = [existingPath(dirname(path)), basename(path)];
  const alike = namesIn(folder).filter((other) => plain(other) === plain(name));
  return join(folder, alike.length === 1 && alike[0] ? alike[0] : name);
}

function plain(name: string): string {
  return name
    .normalize()
    .replace(/\p{Zs}/gu, " ")
    .replace(/(?<=\d) (?=[AP]M\b)|[\u200B\u200E\u200F\u2066-\u2069]/g, "")
    .replace(/[‘’]/g, "'")
    .replace(/[“”]/g, '"');
}

function exists(path: string): boolean {
  try {
    return Boolean(lstatSync(path));
  } catch {
    return false;
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
