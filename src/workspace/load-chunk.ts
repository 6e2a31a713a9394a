import { existsSync, readFileSync } from "node:fs";
import Module, { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";

/**
 * Gives what one of the build's precompiled chunks exports. To compile them would take a third of the start, so the
 * build leaves V8's bytecode beside each, for the Node that ran it. Any other Node loads the chunk as usual, and so
 * does V8 itself under other flags. scripts/precompile.js writes both the files and the calls to this.
 */
export function loadChunk(url: URL): unknown {
  const path = fileURLToPath(url);
  const bytecode = `${path}.${process.version}-${process.platform}-${process.arch}.bytecode`;
  if (!existsSync(bytecode)) return createRequire(url)(path);
  const source = Module.wrap(readFileSync(path, "utf8"));
  const script = new Script(source, { filename: path, cachedData: readFileSync(bytecode) });
  const module = { exports: {} };
  script.runInThisContext()(module.exports, undefined, module);
  return module.exports;
}
