import { join } from "node:path";
import { inspect } from "node:util";
import { createJiti } from "jiti";
import { ProjectModules } from "./project-modules.js";
import type { Script } from "./script-host.js";

const root = process.cwd();
const modules = new ProjectModules();
let failed = false;
const write = process.stdout.write.bind(process.stdout);

Object.assign(globalThis, { state: {} });
// Otherwise an endless loop queues its output until memory runs out, and none of it is seen.
for (const stream of [process.stdout, process.stderr]) Reflect.get(stream, "_handle")?.setBlocking?.(true);
process.on("uncaughtException", fail);
process.on("disconnect", () => process.exit());
process.on("message", async (script: Script) => {
  failed = false;
  await modules.whileFresh(() => evaluate(script));
  // A rejection that nothing handles is reported only when the current turn ends.
  await new Promise(setImmediate);
  write(`\x1e${script.nonce}00${Number(failed)}`);
});

async function evaluate({ code, extension }: Script): Promise<void> {
  const filename = join(root, `[code]${extension}`);
  try {
    // With its cache on, jiti would write into the project.
    const jiti = createJiti(filename, { fsCache: false, jsx: true, tsconfigPaths: true });
    const exported = await jiti.evalModule(code, { filename, async: true, forceTranspile: true });
    const value = await Object.getOwnPropertyDescriptor(exported ?? {}, "default")?.value;
    if (value !== undefined) write(`${inspect(value, { depth: 4 })}\n`);
  } catch (error) {
    fail(error);
  } finally {
    modules.forget(filename);
  }
}

/** Prints the error without the stack frames of the machinery that ran the code. */
function fail(error: unknown): void {
  failed = true;
  const machinery = /^\s+at .*(node:(?:internal|events)|[\\/]jiti[\\/]|script\.worker\.js).*?( \{)?(\n|$)/gm;
  write(
    `${inspect(error)
      .replace(machinery, (_line, _source, brace) => (brace ? "{\n" : ""))
      .trimEnd()}\n`,
  );
}
