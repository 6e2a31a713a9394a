import { UsageError } from "../../src/errors.js";
import { Catalog, toTag } from "../../src/toolkit/catalog.js";
import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import { readText } from "../../src/workspace/text-file.js";
import type { Extension, Find } from "./discover.js";

export type Skip = (path: string, error: unknown) => void;

type Found = Extension & Pick<Find, "path">;

/**
 * Reads the finds. One that cannot be read is skipped and harms no other. Of two skills, commands or agents of one name
 * the first is kept, mostly without a warning: people copy them from one agent's folder to another's.
 */
export async function readFinds(finds: readonly Find[], skip: Skip): Promise<Found[]> {
  const chosen = new Map<string, Found>();
  for (const { path, read, ofProject } of finds) {
    try {
      const extension = { ...(await read()), path };
      const key = isMarkdown(extension) ? `${extension.kind} ${extension.name}` : path;
      const first = chosen.get(key);
      if (!first) chosen.set(key, extension);
      else if (ofProject && readText(path) !== readText(first.path)) {
        throw new UsageError(`${first.path} has the same name, and comes first. Rename or remove one.`);
      }
    } catch (error) {
      skip(path, error);
    }
  }
  return [...chosen.values()];
}

/** Gives each entry a tag that no other has. A tool or a server whose tag is taken is skipped. */
export function withUniqueTags(found: readonly Found[], builtIn: readonly ToolEntry[], skip: Skip): Extension[] {
  const catalog = new Catalog();
  for (const entry of found.length > 0 ? builtIn : []) catalog.add(entry);
  const all = [...found];
  // Permission rules name tools and servers, so those get their tags first. Skills and agents can make way.
  for (const extension of [...all.filter((one) => !isMarkdown(one)), ...all.filter(isMarkdown)]) {
    const { entry, kind, path } = extension;
    if (!entry) continue;
    try {
      const makesWay = isMarkdown(extension) && catalog.ownerOf(entry.name);
      extension.entry = makesWay ? { ...entry, name: toTag(`${entry.name}_${kind}`) } : entry;
      catalog.add(extension.entry);
    } catch (error) {
      skip(path, error);
      all.splice(all.indexOf(extension), 1);
    }
  }
  return all;
}

export function isMarkdown({ kind }: Extension): boolean {
  return kind !== "tool" && kind !== "server";
}
