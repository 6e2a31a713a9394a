import { readdir } from "node:fs/promises";
import { entryFor, type Files, reach, statsOf } from "../paths/walk.js";
import { readOptions } from "./options.js";
import type { Reading } from "./reading.js";

const OPTIONS =
  "-1aAbBcCdFghGiklmnopqQrRsStuUvxX --all --full-time --time-style= --sort= --color --group-directories-first";
/** With these alone, it prints one bare name a line. */
const ORDER = "-1rSt";

export function ls(args: readonly string[], cwd: string): Reading | undefined {
  const operands = readOptions(args, OPTIONS)?.operands;
  if (!operands) return undefined;
  // A folder's files are printed without the folder's name, so the next program would open others.
  const printsPaths = readOptions(args, ORDER) && operands.every((name) => statsOf(reach(cwd, name))?.isFile());
  return {
    use: "list",
    paths: operands.length > 0 ? operands : ["."],
    prints: printsPaths ? listed(operands, cwd) : undefined,
  };
}

function listed(files: readonly string[], cwd: string): Files {
  return async function* () {
    const names = files.length > 0 ? files : (await readdir(cwd)).filter((name) => !name.startsWith("."));
    for (const name of names) yield entryFor(name, cwd);
  };
}
