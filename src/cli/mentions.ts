import { statSync } from "node:fs";
import type { Workspace } from "../workspace/workspace.js";

/** A word, a quoted phrase, or a path with escaped spaces as a terminal writes one that is dropped on it. */
const WORD = /(?<=^|[\s(])(@?)(?:"([^"\n]+)"|'([^'\n]+)'|(?!\()((?:\\ |\S)+))/g;
const IMAGE = /\.(png|jpe?g|gif|webp)$/i;

/** The existing files that a message names: any file after an `@`, and an image by its path alone. */
export function mentionedFiles(message: string, workspace: Workspace): string[] {
  const names = [...message.matchAll(WORD)].flatMap(([, at, double, single, bare = ""]) => {
    const name = double ?? single ?? bare.replaceAll("\\ ", " ");
    const readings = [name, name.replace(/[.,;:!?)]+$/, "")];
    return readings.find((reading) => (at || IMAGE.test(reading)) && isFile(workspace.resolve(reading))) ?? [];
  });
  return [...new Set(names)];
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
