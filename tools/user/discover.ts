import { basename, join, relative, sep } from "node:path";
import { UsageError } from "../../src/errors.js";
import { isFile, markdownFilesIn, pathsInAnyCase, sortedNamesIn } from "../../src/instructions/folders.js";
import { MarkdownFile } from "../../src/instructions/front-matter.js";
import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import { readText } from "../../src/workspace/text-file.js";
import { definitionOf } from "../agents/agent-definition.js";
import { definedAgentEntry } from "../agents/defined-agent.js";
import type { ServerSettings } from "../mcp/server-settings.js";
import { type MarkdownCommand, markdownCommand } from "./command.js";
import { skillOf } from "./skill.js";
import { toolFileEntry } from "./tool-file.js";
import type { Library } from "./tool-module.js";

/** Names that start with `_` or `.` are left for modules that tools share. */
const TOOL_FILE = /^(?![_.]).*(?<!\.d|\.test|\.spec)\.[cm]?[jt]s$/;

export type ExtensionKind = "tool" | "skill" | "command" | "agent" | "server";

/** Something that the user added: an entry for the model, a command for the user, or both. */
export interface Extension {
  kind: ExtensionKind;
  name: string;
  entry?: ToolEntry;
  command?: MarkdownCommand;
  /** A server's entry as the user wrote it. */
  server?: ServerSettings;
}

/** A place that holds an extension. `read` throws if it cannot be read, and runs none of its code. */
export interface Find {
  path: string;
  ofProject?: boolean;
  read(): Promise<Extension>;
}

export function findTools(folder: string, library: Library): Find[] {
  const list = () => sortedNamesIn(folder).flatMap((name) => (TOOL_FILE.test(name) ? join(folder, name) : []));
  return findsIn(folder, list, async (path) => {
    const entry = toolFileEntry(path, readText(path), library);
    return { kind: "tool", name: entry.name, entry };
  });
}

export function findSkills(folder: string): Find[] {
  const list = () =>
    sortedNamesIn(folder).flatMap((name) => pathsInAnyCase(join(folder, name), "SKILL.md").slice(0, 1));
  return findsIn(folder, list, async (path) => ({ kind: "skill", ...skillOf(path, await MarkdownFile.read(path)) }));
}

/** `git/sync.md` is the command `/git:sync`. */
export function findCommands(folder: string): Find[] {
  return findsIn(
    folder,
    () => definitionsIn(folder),
    async (path) => {
      const name = relative(folder, path).slice(0, -".md".length).replaceAll(sep, ":");
      const command = markdownCommand(name, await MarkdownFile.read(path));
      if (!command.template) throw new UsageError("it has no text. Write the request below its front matter.");
      return { kind: "command", name: command.name, command };
    },
  );
}

export function findAgents(folder: string): Find[] {
  return findsIn(
    folder,
    () => definitionsIn(folder),
    async (path) => {
      const entry = definedAgentEntry(
        definitionOf(basename(path).slice(0, -".md".length), await MarkdownFile.read(path)),
      );
      return { kind: "agent", name: entry.name, entry };
    },
  );
}

function definitionsIn(folder: string): string[] {
  return markdownFilesIn(folder).filter((path) => basename(path) !== "README.md");
}

/** A folder that cannot be listed is itself a find that cannot be read. */
function findsIn(folder: string, list: () => string[], read: (path: string) => Promise<Extension>): Find[] {
  try {
    return list()
      .filter(isFile)
      .map((path) => ({ path, read: () => read(path) }));
  } catch (error) {
    return [{ path: folder, read: () => Promise.reject(error) }];
  }
}
