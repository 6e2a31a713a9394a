import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import { FolderInstructions } from "./folder-instructions.js";
import type { Library } from "./tool-module.js";

/** The entry for `add_tools`, which keeps what the agent writes in `folder`. */
export function addToolsEntry(folder: string, library: Library): ToolEntry {
  return {
    name: "add_tools",
    summary: "write new tools",
    description: "Lets the agent write a tool and use it in the same run",
    effect: "execute",
    group: "user",
    load: async () => new (await import("./add-tools.js")).AddToolsTool(folder, library),
  };
}

export const folderInstructionsEntry: ToolEntry = {
  name: "folder_instructions",
  summary: "Shows the AGENTS.md of each folder that the model works in",
  effect: "none",
  group: "files",
  core: true,
  passive: true,
  load: async () => new FolderInstructions(),
};
