import { type Middleware, mayChangeFiles } from "../../src/calls/middleware.js";
import type { Reviewer } from "../../src/calls/reviewer.js";
import { identityOf } from "../../src/toolkit/availability.js";
import type { AgentContext } from "../../src/toolkit/tool.js";
import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import { DiagnosticsTool } from "./diagnostics/diagnostics-tool.js";

export { hasLanguageServer } from "./servers/survey.js";

export const navigationEntry: ToolEntry = {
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

/** It needs the middleware of `languageServers`. No server starts unless the project `isTrusted`. */
export function diagnosticsEntry(isTrusted: () => Promise<boolean>): ToolEntry {
  return {
    name: "diagnostics",
    summary: "the errors that changes introduce",
    effect: "read",
    group: "code",
    core: true,
    passive: true,
    load: async () => new DiagnosticsTool(isTrusted),
  };
}

/** A sub-agent inherits this, and has a tool of its own. */
const followChanges: Middleware = (call, next) => {
  const tool = !call.byUser && mayChangeFiles(call) ? diagnosticsOf(call.context) : undefined;
  return tool ? tool.follow(call, next) : next();
};

/** Live diagnostics and navigation, to add to an agent's options. The servers run the project's code. */
export const languageServers: {
  tools: readonly ToolEntry[];
  middleware: readonly Middleware[];
  reviewers: readonly Reviewer[];
} = {
  tools: [diagnosticsEntry(async () => true), navigationEntry],
  middleware: [followChanges],
  reviewers: [{ review: (_, context) => diagnosticsOf(context)?.reviewAnswer() }],
};

function diagnosticsOf({ agent: { tools, options } }: AgentContext): DiagnosticsTool | undefined {
  const tool = tools.get("diagnostics");
  // `lsp` stands for the servers themselves, in the settings and in the permission lists alike.
  const mayStart =
    options.toolSettings?.lsp?.enabled !== false && options.permissions.offers(identityOf(navigationEntry));
  return mayStart && tool instanceof DiagnosticsTool && !tools.whyOff(tool.name) ? tool : undefined;
}
