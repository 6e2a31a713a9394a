import type { AnyTool } from "../../src/toolkit/tool.js";
import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import { DiagnosticsTool } from "./diagnostics/diagnostics-tool.js";

const navigation: ToolEntry = {
  name: "lsp",
  summary: "definition, references, rename",
  effect: "read",
  group: "code",
  actions: [
    { name: "find_definition", description: "Finds where an identifier is defined" },
    { name: "find_references", description: "Lists the uses of an identifier" },
    { name: "rename_symbol", effect: "write", description: "Renames an identifier in every file" },
  ],
  load: async (context) => (await import("./navigation/toolbox.js")).navigationToolbox(context),
};

/** Live diagnostics and navigation for one agent. Language servers run a project's code, so it must be a trusted one. */
export function languageServerTools(): (AnyTool | ToolEntry)[] {
  return [new DiagnosticsTool(), navigation];
}
