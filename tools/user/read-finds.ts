import { Catalog, toTag } from "../../src/toolkit/catalog.js";
import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import type { Extension, Find } from "./discover.js";

export type Skip = (path: string, error: unknown) => void;

/**
 * Reads the finds. One that cannot be read, or whose tag is taken, is skipped and harms no other. Of two skills,
 * commands or agents of one name the first is kept, without a warning: people copy them from one agent's folder to another's.
 */
export async function readFinds(
  finds: readonly Find[],
  builtIn: readonly ToolEntry[],
  skip: Skip,
): Promise<Extension[]> {
  const chosen = new Map<string, Extension & { path: string }>();
  for (const { path, read } of finds) {
    try {
      const extension = { ...(await read()), path };
      const key = isMarkdown(extension) ? `${extension.kind} ${extension.name}` : path;
      if (!chosen.has(key)) chosen.set(key, extension);
    } catch (error) {
      skip(path, error);
    }
  }

  const catalog = new Catalog();
  for (const entry of finds.length > 0 ? builtIn : []) catalog.add(entry);
  const all = [...chosen.values()];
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

function isMarkdown({ kind }: Extension): boolean {
  return kind !== "tool" && kind !== "server";
}
