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

/**
 * The files that edits may break, the likeliest first: those that mention what was edited, then those that mention its
 * module. Few servers report on a file that is not open. This one must have the old texts open.
 */
export async function relatedFiles(
  edits: readonly Edit[],
  connection: Connection,
  installation: Installation,
): Promise<string[]> {
  const names = new Set((await Promise.all(edits.map((edit) => editedNames(edit, connection)))).flat());
  const modules = edits.flatMap(({ path }) => [
    parse(path).name,
    ...(NAMED_BY_FOLDER.test(basename(path)) ? [basename(dirname(path))] : []),
  ]);
  const [users, importers] = await Promise.all([
    filesMentioning([...names].slice(0, MAX_NAMES), installation),
    filesMentioning(modules, installation),
  ]);
  const imports = new Set(importers);
  return [...new Set([...users.filter((path) => imports.has(path)), ...users, ...importers])];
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
