// Writes V8's bytecode beside each file given, as src/workspace/load-chunk.ts looks for it.
import { readFileSync, writeFileSync } from "node:fs";
import Module from "node:module";
import { setFlagsFromString } from "node:v8";
import { Script } from "node:vm";

for (const filename of process.argv.slice(2)) {
  // Left alone, V8 compiles a function only at its first call. The flag goes back, because bytecode records the flags.
  setFlagsFromString("--no-lazy");
  const script = new Script(Module.wrap(readFileSync(filename, "utf8")), { filename });
  setFlagsFromString("--lazy");
  writeFileSync(
    `${filename}.${process.version}-${process.platform}-${process.arch}.bytecode`,
    script.createCachedData(),
  );
}
