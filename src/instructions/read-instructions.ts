import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { messageOf } from "../errors.js";
import { oneLine } from "../text/shorten.js";
import { readTextFile } from "../workspace/text-file.js";
import { Workspace } from "../workspace/workspace.js";

const NAMES = ["AGENTS.md", "CLAUDE.md"];

export interface InstructionPlaces {
  cwd: string;
  /** The user's config folder. */
  config?: string;
  /** Whether a project's file may be read without approval. */
  mayRead?: (path: string) => boolean;
  /** Told of each file that had to be left out, or may have been misread. */
  warn?: (text: string) => void;
}

/** The user's instruction file, then each one from the repository's root down to `cwd`. In a folder, the first name wins. */
export async function readInstructions({ cwd, config, mayRead, warn }: InstructionPlaces): Promise<string> {
  const folders = foldersDownTo(new Workspace(cwd).root);
  const project = new Workspace(folders[0]);
  const sections: string[] = [];
  for (const folder of new Set([...(config ? [config] : []), ...folders])) {
    const path = NAMES.map((name) => join(folder, name)).find((candidate) => existsSync(candidate));
    if (!path) continue;
    try {
      // A cloned repository must not have a private file sent to the model by linking to it.
      const target = project.realPath(path);
      const allowed = target === path || (project.contains(target) && (/\.md$/i.test(target) || mayRead?.(target)));
      if (folder !== config && !allowed) throw new Error("it links to a file that is not the project's to share.");
      const file = await readTextFile(path);
      const text = file?.text.trim();
      if (file?.encoding.guessed) warn?.(`${path} was read as ${file.encoding.name}, by a guess. Save it as UTF-8.`);
      if (text) sections.push(`From ${oneLine(project.display(path), 300)}:\n${text}`);
    } catch (error) {
      warn?.(`${path} was not read: ${messageOf(error)}`);
    }
  }
  return sections.join("\n\n");
}

/** From the repository's root, or only `cwd` where there is no repository. */
function foldersDownTo(cwd: string): string[] {
  const folders: string[] = [];
  for (let folder = cwd; folder !== folders[0]; folder = dirname(folder)) {
    folders.unshift(folder);
    if (existsSync(join(folder, ".git"))) return folders;
  }
  return [cwd];
}
