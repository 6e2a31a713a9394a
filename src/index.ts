export {
  CloseFileTool,
  DeleteFileTool,
  EditFileTool,
  ListFilesTool,
  ReadFileTool,
  SearchInFilesTool,
  SetFileContentTool,
} from "../tools/files/tools.js";
export { builtInTools } from "../tools/index.js";
export { languageServers } from "../tools/lsp/index.js";
export { mcpServer } from "../tools/mcp/index.js";
export { AskUserTool, LoadTool, NotesTool, RecallTool, TodoTool } from "../tools/memory/tools.js";
export { CodeSearch, type CodeSearchOptions, type SearchResult } from "../tools/search/code-search.js";
export { FindLikeTool } from "../tools/search/find-like.js";
export { TerminalTool } from "../tools/terminal/terminal.js";
export { Jeeves } from "./agent/jeeves.js";
export type { StepResult } from "./agent/loop.js";
export type { JeevesOptions } from "./agent/options.js";
export { runTyped, type TypedResult } from "./agent/run-typed.js";
export type { CallResult } from "./calls/dispatch.js";
export type { Interception, Interceptor, ProposedCall } from "./calls/interceptor.js";
export type { Review, ReviewContext, Reviewer } from "./calls/reviewer.js";
export type { CheckOptions } from "./checks/check.js";
export type { JsonSchema } from "./checks/output-schema.js";
export { JeevesError, ToolError, UsageError } from "./errors.js";
export type { AgentEvent, RunResult, Usage } from "./events/events.js";
export type { Effect } from "./permissions/gate.js";
export type { Middleware } from "./calls/middleware.js";
export type { Question } from "./toolkit/tool.js";
export type { Snapshot } from "./memory/snapshot.js";
export type { View } from "./memory/view.js";
export { type Model, ModelError, type ModelEvent, type ModelRequest } from "./models/model.js";
export { ScriptedModel } from "./models/scripted.js";
export type { Access, Advice, BannedPaths } from "./permissions/gate.js";
export type { Approval, ApprovalRequest, PermissionOptions } from "./permissions/permissions.js";
export type { PartialCall } from "./protocol/partial-call.js";
export { defineTool, type ToolDefinition } from "./toolkit/define-tool.js";
export { type AgentContext, Tool, type ToolContext, type ToolResult } from "./toolkit/tool.js";
export type { Toolbox, ToolEntry } from "./toolkit/tool-entry.js";
