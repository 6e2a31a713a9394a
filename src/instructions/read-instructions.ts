import { dirname, join, relative, sep } from "node:path";
import picomatch from "picomatch";
import { oneLine } from "../text/shorten.js";
import { foldersInRepository, Workspace } from "../workspace/workspace.js";
import { foldersBelow, otherAgentFolders } from "./folders.js";
import { type InstructionFile, InstructionReader, type ReaderOptions } from "./instruction-reader.js";

export interface InstructionPlaces extends ReaderOptions {
  /** The user's config folder. Without it, only the project's instructions are read. */
  config?: string;
}

/** The standing instructions as one text, for the system prompt. */
export async function readInstructions(places: InstructionPlaces): Promise<string> {
  return joinInstructions(await readInstructionFiles(places));
}

/** The user's instruction files, then the project's from the repository's root down to `cwd`. */
export async function readInstructionFiles(places: InstructionPlaces): Promise<InstructionFile[]> {
  const own = await readOwnFiles(places);
  const project = new InstructionReader(places, "project");
  for (const folder of foldersInRepository(new Workspace(places.cwd).root).reverse()) {
    await project.addFolder(folder);
    await project.addRules(rulesFolder(folder), (globs) => !globs);
  }
  return [...own, ...project.files.filter(({ text }) => !own.some((file) => file.text === text))];
}

/** What applies to one file besides: the instructions in the folders down to it, and the rules that name it. */
export async function readInstructionsFor(path: string, options: ReaderOptions): Promise<InstructionFile[]> {
  const { root } = new Workspace(options.cwd);
  const reader = new InstructionReader(options, "project");
  const below = foldersBelow(root, dirname(path));
  // A dependency's instructions are not the user's.
  if (below.some((folder) => /[\\/](node_modules|site-packages)$/.test(folder))) return [];
  for (const folder of [...foldersInRepository(root).reverse(), ...below]) {
    const name = relative(folder, path).split(sep).join("/");
    const isBelow = below.includes(folder);
    if (isBelow) await reader.addFolder(folder);
    await reader.addRules(rulesFolder(folder), (globs) => (globs ? matchesAny(name, globs) : isBelow));
  }
  return reader.files;
}

export function joinInstructions(files: readonly InstructionFile[]): string {
  return files.map(({ name, text }) => `From ${oneLine(name, 300)}:\n${text}`).join("\n\n");
}

/** Those in Jeeves's config folder or, where it has none, those that the user keeps for another agent. */
async function readOwnFiles(places: InstructionPlaces): Promise<InstructionFile[]> {
  const { claude, codex } = otherAgentFolders();
  const reader = new InstructionReader(places, "user");
  for (const folder of places.config ? [places.config, claude, codex] : []) {
    await reader.addFolder(folder);
    if (folder === claude) await reader.addRules(join(folder, "rules"), (globs) => !globs);
    if (reader.files.length > 0) break;
  }
  return reader.files;
}

function rulesFolder(folder: string): string {
  return join(folder, ".claude", "rules");
}

/** As in .gitignore, a glob without a slash matches at any depth. */
function matchesAny(name: string, globs: readonly string[]): boolean {
  return globs.some((glob) => picomatch.isMatch(name, glob, { dot: true, basename: !glob.includes("/") }));
}
