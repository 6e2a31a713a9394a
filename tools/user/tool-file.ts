import { basename, extname } from "node:path";
import type { Effect } from "../../src/permissions/gate.js";
import { oneLine } from "../../src/text/shorten.js";
import { toTag } from "../../src/toolkit/catalog.js";
import type { ToolAction, ToolEntry } from "../../src/toolkit/tool-entry.js";
import { readText } from "../../src/workspace/text-file.js";
import { declaredTools, leadingComment } from "./declarations.js";
import type { Library } from "./tool-module.js";

const LONGEST_SUMMARY = 60;
const MILDEST_FIRST: readonly Effect[] = ["none", "read", "write"];

/** A module of tools as an entry, described from its text. It is read again and run when it is first needed. */
export function toolFileEntry(path: string, source: string, library: Library): ToolEntry {
  const load = async () => {
    const { importTools } = await import("./tool-module.js");
    return { tools: await importTools(path, readText(path), library) };
  };
  return { ...describeFile(path, source, declaredTools(source)), load };
}

/** One tool gives the entry its name and metadata. Several, or an unknown number, go under the file's name. */
export function describeFile(path: string, source: string, tools: readonly ToolAction[]): Omit<ToolEntry, "load"> {
  const [only] = tools.length === 1 ? tools : [];
  const description = only?.description ?? (leadingComment(source) || tools.map(({ name }) => name).join(", "));
  return {
    ...only,
    name: only?.name ?? toTag(basename(path, extname(path))),
    summary: oneLine(description.replace(/\.(\s.*)?$/s, ""), LONGEST_SUMMARY),
    description,
    group: only?.group ?? "user",
    effect: MILDEST_FIRST.find((effect) => tools.some((tool) => tool.effect === effect)) ?? "execute",
    ...(tools.length > 1 && { actions: tools }),
  };
}
