import { existsSync, readFileSync, realpathSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join, resolve } from "node:path";
import { isExecutable } from "../../../src/processes/executable.js";
import { isWithin } from "../../../src/workspace/workspace.js";
import type { ServerDefinition } from "./definitions.js";

const WINDOWS = process.platform === "win32";
const SCRIPTS = WINDOWS ? "Scripts" : "bin";
const VIRTUAL_ENVIRONMENTS = [`.venv/${SCRIPTS}`, `venv/${SCRIPTS}`];
const PROJECT_PROGRAMS = ["node_modules/.bin", ...VIRTUAL_ENVIRONMENTS];

/** A server that is installed, and the project that it would serve. */
export interface Installation {
  definition: ServerDefinition;
  root: string;
  program: string;
  args: readonly string[];
  /** The PATH, after the project's virtual environment, so that a server finds that one's packages. */
  path: string;
}

export interface SearchArea {
  root: string;
  /** The folders above `root` whose programs may be used, such as a monorepo's top. */
  above: readonly string[];
}

/** The server for the files in `folder`: the project's own before the PATH's. Nothing is run to find it. */
export function locate(
  definition: ServerDefinition,
  folder: string,
  { root: workspaceRoot, above }: SearchArea,
  env: Readonly<Record<string, string | undefined>>,
): Installation | undefined {
  const folders = foldersUpTo(workspaceRoot, folder);
  const isProject = (one: string): boolean => definition.markers.some((marker) => existsSync(join(one, marker)));
  const root = folders.findLast(isProject) ?? workspaceRoot;
  const inside = (names: readonly string[]) =>
    [...folders, ...above].flatMap((one) => names.map((name) => join(one, name)));
  const onPath = (env.PATH ?? env.Path ?? "").split(delimiter).filter((one) => isAbsolute(one));
  for (const places of [inside(PROJECT_PROGRAMS), onPath]) {
    for (const [name = "", ...args] of definition.commands) {
      const candidates = /[\\/]/.test(name) ? [resolve(workspaceRoot, name)] : places.map((one) => join(one, name));
      const program = candidates.flatMap(withEndings).find(isExecutable);
      if (!program || (name === "tsc" && !speaksProtocol(program))) continue;
      const path = [...inside(VIRTUAL_ENVIRONMENTS).filter((one) => existsSync(one)), ...onPath].join(delimiter);
      return { definition, root, program, args, path };
    }
  }
  return undefined;
}

function foldersUpTo(root: string, folder: string): string[] {
  return folder !== root && isWithin(root, folder) ? [folder, ...foldersUpTo(root, dirname(folder))] : [root];
}

function withEndings(path: string): string[] {
  return WINDOWS && !/\.(exe|cmd)$/i.test(path) ? [`${path}.exe`, `${path}.cmd`] : [path];
}

/** TypeScript's compiler does from version 7. `tsc` is a link into its package, or else a script that lies near it. */
function speaksProtocol(tsc: string): boolean {
  const folder = dirname(realpathSync(tsc));
  const packages = ["../typescript", "node_modules/typescript", ".."];
  const manifest = packages.map((name) => join(folder, name, "package.json")).find((path) => existsSync(path));
  return manifest !== undefined && Number(/"version":\s*"(\d+)/.exec(readFileSync(manifest, "utf8"))?.[1]) >= 7;
}
