import { type Middleware, mayChangeFiles } from "../../src/calls/middleware.js";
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

/** A sub-agent inherits this, and has a tool of its own. */
const followChanges: Middleware = (call, next) => {
  const { tools, options } = call.context.agent;
  const tool = tools.get("diagnostics");
  const isOn =
    tool instanceof DiagnosticsTool && !tools.whyOff(tool.name) && options.toolSettings?.lsp?.enabled !== false;
  return isOn && !call.byUser && mayChangeFiles(call) ? tool.follow(call, next) : next();
};

/**
 * Live diagnostics and navigation, as additions to one agent's options. Nothing loads until it is needed. Language
 * servers run a project's code, so the project must be one that you trust.
 */
export function languageServers(): { tools: (AnyTool | ToolEntry)[]; middleware: Middleware[] } {
  return { tools: [new DiagnosticsTool(), navigation], middleware: [followChanges] };
}
