import { basename, dirname, parse } from "node:path";
import { diffLines, splitLines } from "../../../src/workspace/line-diff.js";
import type { Connection } from "../servers/connection.js";
import type { Installation } from "../servers/locate.js";
import { declarationsIn, filesMentioning } from "../servers/sources.js";

/** Other files may import these by the name of their folder. */
const NAMED_BY_FOLDER = /^(index|__init__)\.|^(mod|lib)\.rs$|\.go$/;
const MAX_NAMES = 200;

export interface Edit {
  path: string;
  before: string;
  after: string;
}

export interface RelatedFiles {
  /** They mention what was edited, or its module. The likeliest to break come first. */
  direct: string[];
  /** They mention a module that does, which may pass a name on under another, or a type by inference. */
  indirect: string[];
}

/** The files that edits may break, since few servers report on one that is not open. The old texts must be open. */
export async function relatedFiles(
  edits: readonly Edit[],
  connection: Connection,
  installation: Installation,
): Promise<RelatedFiles> {
  const names = new Set((await Promise.all(edits.map((edit) => editedNames(edit, connection)))).flat());
  const importersOf = (paths: readonly string[]) =>
    filesMentioning(paths.flatMap(moduleNames).slice(0, MAX_NAMES), installation);
  const [users, importers] = await Promise.all([
    filesMentioning([...names].slice(0, MAX_NAMES), installation),
    importersOf(edits.map(({ path }) => path)),
  ]);
  const imports = new Set(importers);
  const likeliest = users.filter((path) => imports.has(path));
  const direct = new Set([...likeliest, ...users, ...importers]);
  const indirect = await importersOf([...new Set([...likeliest, ...importers])]);
  return { direct: [...direct], indirect: indirect.filter((path) => !direct.has(path)) };
}

function moduleNames(path: string): string[] {
  return [parse(path).name, ...(NAMED_BY_FOLDER.test(basename(path)) ? [basename(dirname(path))] : [])];
}

async function editedNames({ path, before, after }: Edit, connection: Connection): Promise<string[]> {
  const hunks = diffLines(splitLines(before), splitLines(after));
  return (await declarationsIn(path, connection))
    .filter(({ range }) =>
      hunks.some(({ oldStart, oldEnd }) => oldStart <= range.end.line && oldEnd >= range.start.line),
    )
    .filter(({ name, local }) => !local && !name.includes("\n"))
    .map(({ name }) => name);
}
