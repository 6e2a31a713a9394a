import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Repository, sourcesIn } from "./repository.js";

const LINES_IN_A_COPY = 100_000;

/**
 * Fills `target` with copies of 100,000 lines from the repositories, and gives the count of lines. Each copy spells
 * its long words in its own way, so that the vocabulary grows with the lines, as it would at worst.
 */
export async function writeProject(
  target: string,
  repositories: readonly Repository[],
  copies: number,
): Promise<number> {
  const files: [string, string][] = [];
  let lines = 0;
  for (const { name, folder } of repositories) {
    for (const [path, source] of await sourcesIn(folder)) {
      if (lines >= LINES_IN_A_COPY) break;
      files.push([join(name, path), source.join("\n")]);
      lines += source.length;
    }
  }
  for (let copy = 0; copy < copies; copy++) {
    for (const [name, source] of files) {
      const path = join(target, String(copy), name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, source.replace(/[a-z]{8,}/g, `$&${String.fromCharCode(97 + copy)}`));
    }
  }
  return lines * copies;
}
