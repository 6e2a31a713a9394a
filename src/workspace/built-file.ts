import { fileURLToPath } from "node:url";

/** A file that the build makes or copies: beside this chunk, or in dist when the source itself is running. */
export function builtFile(name: string): string {
  const folder = import.meta.url.endsWith(".ts") ? "../../dist" : ".";
  return fileURLToPath(new URL(`${folder}/${name}`, import.meta.url));
}
