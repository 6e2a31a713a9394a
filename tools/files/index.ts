import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import {
  CloseFileTool,
  DeleteFileTool,
  EditFileTool,
  ListFilesTool,
  ReadFileTool,
  SearchInFilesTool,
  SetFileContentTool,
} from "./tools.js";

const entries: ToolEntry[] = [
  {
    name: "read_file",
    summary: "open files",
    effect: "read",
    load: async () => new ReadFileTool(),
  },
  {
    name: "close_file",
    summary: "close open files",
    effect: "none",
    load: async () => new CloseFileTool(),
  },
  {
    name: "set_file",
    summary: "write a whole file",
    effect: "write",
    load: async () => new SetFileContentTool(),
  },
  {
    name: "edit_file",
    summary: "replace text in a file",
    effect: "write",
    load: async () => new EditFileTool(),
  },
  {
    name: "delete_file",
    summary: "delete a file",
    effect: "write",
    load: async () => new DeleteFileTool(),
  },
  {
    name: "list_files",
    summary: "list a folder",
    effect: "read",
    load: async () => new ListFilesTool(),
  },
  {
    name: "search_in_files",
    summary: "search by regex",
    effect: "read",
    load: async () => new SearchInFilesTool(),
  },
];

export const fileTools: readonly ToolEntry[] = entries.map((entry) => ({ ...entry, group: "files", core: true }));
