import type { ToolEntry } from "../../src/agent/tool-entry.js";

const entries: ToolEntry[] = [
  {
    name: "read_file",
    summary: "open files",
    effect: "read",
    load: async () => new (await import("./read-file.js")).ReadFileTool(),
  },
  {
    name: "close_file",
    summary: "close open files",
    effect: "none",
    load: async () => new (await import("./close-file.js")).CloseFileTool(),
  },
  {
    name: "set_file",
    summary: "write a whole file",
    effect: "write",
    load: async () => new (await import("./set-file.js")).SetFileContentTool(),
  },
  {
    name: "edit_file",
    summary: "replace text in a file",
    effect: "write",
    load: async () => new (await import("./edit-file.js")).EditFileTool(),
  },
  {
    name: "delete_file",
    summary: "delete a file",
    effect: "write",
    load: async () => new (await import("./delete-file.js")).DeleteFileTool(),
  },
  {
    name: "list_files",
    summary: "list a folder",
    effect: "read",
    load: async () => new (await import("./list-files.js")).ListFilesTool(),
  },
  {
    name: "search_in_files",
    summary: "search by regex",
    effect: "read",
    load: async () => new (await import("./search-in-files.js")).SearchInFilesTool(),
  },
];

export const fileTools: readonly ToolEntry[] = entries.map((entry) => ({ ...entry, group: "files", core: true }));
