import { readdirSync } from "node:fs";
import { extname, join } from "node:path";
import { foldersInRepository } from "../../../src/workspace/workspace.js";
import { lspSettings } from "./definitions.js";
import { type Installation, locate } from "./locate.js";

/** The start must stay quick in a folder with very many others. */
const MAX_FOLDERS = 30;

/** Whether a server is installed for what lies at the top of a project, or in one of its first folders. */
export function hasLanguageServer(root: string, settings: unknown, env: NodeJS.ProcessEnv): boolean {
  try {
    for (const { installation } of serversFor(root, settings, env)) if (installation) return true;
    return false;
  } catch {
    // A wrong setting is reported when a server is first needed.
    return false;
  }
}

/** The servers that those folders call for, installed or not. One may come again for another folder. */
export function* serversFor(
  root: string,
  settings: unknown,
  env: NodeJS.ProcessEnv,
): Iterable<{ name: string; installation: Installation | undefined }> {
  const { servers } = lspSettings(settings);
  const below = readdirSync(root, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name))
    .slice(0, MAX_FOLDERS);
  const asked = new Set<string>();
  for (const folder of [root, ...below.map(({ name }) => join(root, name))]) {
    const names = namesIn(folder);
    for (const server of servers) {
      const isProject = server.markers.some((marker) => names.includes(marker));
      const hasSources =
        !asked.has(server.name) && names.some((name) => Object.hasOwn(server.languages, extname(name)));
      if (!isProject && !hasSources) continue;
      asked.add(server.name);
      const installation = locate(server, folder, { root, above: foldersInRepository(root).slice(1) }, env);
      yield { name: server.name, installation };
    }
  }
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}
