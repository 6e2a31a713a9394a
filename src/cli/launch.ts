#!/usr/bin/env node
import module from "node:module";
import { join } from "node:path";

// From Node 22 on, compiled code can be kept between starts. That covers only what is imported afterwards.
const { enableCompileCache } = module as { enableCompileCache?: (folder: string) => unknown };
if (enableCompileCache) {
  const { directories } = await import("../settings/directories.js");
  enableCompileCache(join(directories().cache, "compiled"));
}
const { main } = await import("./main.js");
await main(process.argv.slice(2));
