import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** Fills `root` with source files of about 4 KB, in 1,000 folders. */
export function plantTree(root: string, files: number): void {
  for (let index = 0; index < files; index++) {
    mkdirSync(dirname(pathOf(root, index)), { recursive: true });
    writeFileSync(pathOf(root, index), contentOf(index));
  }
}

export function pathOf(root: string, index: number): string {
  return join(root, `p${index % 40}`, `m${index % 1000}`, `file${index}.ts`);
}

export function contentOf(index: number): string {
  return `export const value${index} = ${index};\n`.repeat(130);
}

export function median(values: readonly number[]): number {
  return values.toSorted((one, other) => one - other)[values.length >> 1] ?? 0;
}
