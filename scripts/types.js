import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync } from "node:fs";
import { relative, resolve } from "node:path";

const ALL = ".build/types";
const SHIPPED = "dist/types";

/** Writes the declarations that the package's exports lead to. The others mention packages that an install lacks. */
export function writeTypes() {
  rmSync(ALL, { recursive: true, force: true });
  tsc("--declaration", "--emitDeclarationOnly", "--outDir", ALL);
  const { exports } = JSON.parse(readFileSync("package.json", "utf8"));
  const entries = Object.values(exports).flatMap(({ types }) => types?.replace(SHIPPED, ALL) ?? []);
  const reached = tsc("--ignoreConfig", "--listFilesOnly", "--module", "nodenext", ...entries).split(/\r?\n/);
  for (const path of reached.map((file) => relative(ALL, resolve(file))).filter((file) => !file.startsWith(".."))) {
    cpSync(`${ALL}/${path}`, `${SHIPPED}/${path}`);
  }
}

/** By its path: given a bare name that is not installed, npm would download whichever package has it. */
function tsc(...args) {
  try {
    return execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...args], { encoding: "utf8" }).trim();
  } catch (error) {
    throw new Error(`TypeScript failed:\n${error.stdout || error.message}`);
  }
}
