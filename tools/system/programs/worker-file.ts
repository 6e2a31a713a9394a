import { fileURLToPath } from "node:url";

/** Where `name.worker.ts` was built to: beside this chunk, or in dist when the source itself is running. */
export function workerFile(name: string): string {
  const folder = import.meta.url.endsWith(".ts") ? "../../../dist" : ".";
  return fileURLToPath(new URL(`${folder}/${name}.worker.js`, import.meta.url));
}
