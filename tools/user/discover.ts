import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { hasCode } from "../../src/errors.js";
import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import { readText } from "../../src/workspace/text-file.js";
import { skillEntry } from "./skill.js";
import { toolFileEntry } from "./tool-file.js";
import type { Library } from "./tool-module.js";

/** Names that start with `_` or `.` are left for modules that tools share. */
const TOOL_FILE = /^(?![_.]).*(?<!\.d|\.test|\.spec)\.[cm]?[jt]s$/;

/** A place that may hold an entry. `read` gives undefined if it holds none, and throws if it cannot be read. */
export interface Find {
  path: string;
  read(): ToolEntry | undefined;
}

/** The tool files and skills under `base`, in the order of their names. None of their code runs. */
export function discover(base: string, library: Library): Find[] {
  const tools = findsIn(join(base, "tools"), (folder, name) =>
    TOOL_FILE.test(name) ? fileFind(join(folder, name), (path, text) => toolFileEntry(path, text, library)) : [],
  );
  const skills = findsIn(join(base, "skills"), (folder, name) => fileFind(join(folder, name, "SKILL.md"), skillEntry));
  return [...tools, ...skills];
}

function findsIn(folder: string, findsFor: (folder: string, name: string) => Find[]): Find[] {
  try {
    return readdirSync(folder)
      .sort()
      .flatMap((name) => findsFor(folder, name));
  } catch (error) {
    const read = (): never => {
      throw error;
    };
    return hasCode(error, "ENOENT", "ENOTDIR") ? [] : [{ path: folder, read }];
  }
}

function fileFind(path: string, toEntry: (path: string, text: string) => ToolEntry): Find[] {
  const read = (): ToolEntry | undefined => {
    try {
      return statSync(path).isFile() ? toEntry(path, readText(path)) : undefined;
    } catch (error) {
      if (hasCode(error, "ENOENT", "ENOTDIR")) return undefined;
      throw error;
    }
  };
  return [{ path, read }];
}
