import type { Stats } from "node:fs";
import { posix, sep } from "node:path";
import { setImmediate } from "node:timers/promises";
import { projectFiles } from "../../workspace/ripgrep.js";
import { isWithin, type Workspace } from "../../workspace/workspace.js";
import { ABSENT, sameState, statsOf, UNSEEN, type Version } from "./file-state.js";
import { namesIn } from "./history.js";
import type { Entry, Mirror } from "./mirror.js";

const MAX_FILES = 100_000;
/** How many paths are looked at between turns of the event loop. */
const BATCH = 500;

export interface Difference {
  path: string;
  before: Version;
  after: Version;
}

interface Sighting {
  name: string;
  old: Entry | undefined;
  now: Entry | undefined;
  born: number;
}

/**
 * Brings the mirror up to date with the project, and returns what differed. `since` is the time of the last scan.
 * `store` is left out, in case Jeeves's records lie inside the project.
 */
export async function scan(mirror: Mirror, workspace: Workspace, store: string, since: number): Promise<Difference[]> {
  const sightings: Sighting[] = [];
  const changedFolders = new Set(["."]);
  const pathOf = (name: string): string => workspace.root + sep + name;
  const look = (name: string, stats: Stats | undefined): void => {
    if (stats && mirror.isCurrent(name, stats)) return;
    const old = mirror.entries.get(name);
    const now = stats && mirror.copy(name, pathOf(name), stats);
    if (!now) mirror.forget(name);
    if (stats?.isDirectory()) changedFolders.add(name);
    if (!sameState(old?.state ?? ABSENT, now?.state ?? ABSENT))
      sightings.push({ name, old, now, born: birthOf(stats) });
  };

  // A folder comes before its contents. Once it is something else, such as a link, they are gone.
  const lookAgain = (name: string): void => {
    const folder = posix.dirname(name);
    const reachable = folder === "." || mirror.entries.get(folder)?.state.kind === "folder";
    look(name, reachable ? statsOf(pathOf(name)) : undefined);
  };

  // Ripgrep lists the project while the known paths are checked.
  const known = [...mirror.entries.keys()];
  const [listed] = await Promise.all([listFiles(workspace, store), inBatches(known, lookAgain)]);
  const lookIfNew = (name: string): void => {
    if (name === "." || mirror.entries.has(name)) return;
    lookIfNew(posix.dirname(name));
    look(name, statsOf(pathOf(name)));
  };
  await inBatches(listed, lookIfNew);
  // Ripgrep lists neither links nor empty folders.
  await inBatches(changedFolders, (folder) => {
    for (const child of namesIn(pathOf(folder))) {
      const name = posix.join(folder, child);
      const stats = child === ".git" || mirror.entries.has(name) ? undefined : statsOf(pathOf(name));
      if (stats?.isSymbolicLink() || (stats?.isDirectory() && namesIn(pathOf(name)).length === 0)) look(name, stats);
    }
  });
  for (const name of known) if (!listed.has(name) && mirror.entries.get(name)?.place) mirror.forget(name);
  return differences(sightings, mirror, since);
}

/**
 * A path that is new to the mirror may hold an old file: one that was ignored until now, or was moved in. Calling it
 * created would let an undo delete the only copy, unless it came from a path that the undo brings back.
 */
function differences(sightings: readonly Sighting[], mirror: Mirror, since: number): Difference[] {
  const restorable = new Set(sightings.map(({ old }) => (old?.state.kind === "unknown" ? undefined : old?.stamp[3])));
  return sightings.map(({ name, old, now, born }) => {
    const created = born >= since || restorable.has(now?.stamp[3]);
    const before = old ? mirror.version(old) : { state: created ? ABSENT : UNSEEN };
    return { path: name, before, after: now ? mirror.version(now) : { state: ABSENT } };
  });
}

async function listFiles(workspace: Workspace, store: string): Promise<Set<string>> {
  const skipped = isWithin(workspace.root, store) ? `${workspace.display(store)}/` : undefined;
  const names = new Set<string>();
  for await (const name of projectFiles({ cwd: workspace.root })) {
    if (!skipped || !name.startsWith(skipped)) names.add(name);
    if (names.size > MAX_FILES) throw new ProjectTooLarge();
  }
  return names;
}

export class ProjectTooLarge extends Error {
  constructor() {
    super(`the project has over ${MAX_FILES} files. Start Jeeves in a smaller folder, or ignore some in .gitignore`);
  }
}

async function inBatches(names: Iterable<string>, visit: (name: string) => void): Promise<void> {
  let count = 0;
  for (const name of names) {
    if (count++ % BATCH === 0) await setImmediate();
    visit(name);
  }
}

/** Not every file system keeps a time of birth. */
function birthOf(stats: Stats | undefined): number {
  return stats ? stats.birthtimeMs || stats.mtimeMs : 0;
}
