import { createRequire } from "node:module";

const load = createRequire(import.meta.url);

/** For the core tools, which every start imports. node:crypto takes an eighth of a bare start, and they need it later. */
export function nodeCrypto(): typeof import("node:crypto") {
  return load("node:crypto");
}
