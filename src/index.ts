export type { EditFileArguments } from "../tools/files/edit/edit-file.js";
export type { ListFilesArguments } from "../tools/files/list/list-files.js";
export type { CloseFileArguments } from "../tools/files/read/close-file.js";
export type { ReadFileArguments } from "../tools/files/read/read-file.js";
export type { SearchInFilesArguments } from "../tools/files/search/search-in-files.js";
export {
  CloseFileTool,
  DeleteFileTool,
  EditFileTool,
  ListFilesTool,
  ReadFileTool,
  SearchInFilesTool,
  SetFileContentTool,
} from "../tools/files/tools.js";
export type { ChangeTool, FileText } from "../tools/files/write/change.js";
export type { DeleteFileArguments } from "../tools/files/write/delete-file.js";
export type { Revision } from "../tools/files/write/plan.js";
export type { SetFileContentArguments } from "../tools/files/write/set-file.js";
export { builtInTools } from "../tools/index.js";
export { languageServers } from "../tools/lsp/index.js";
export { manualTools } from "../tools/manual/index.js";
export { mcpServer } from "../tools/mcp/index.js";
export type { ServerSettings } from "../tools/mcp/server-settings.js";
export type { NumberedList } from "../tools/memory/numbered.js";
export { AskUserTool, LoadTool, NotesTool, RecallTool, TodoTool } from "../tools/memory/tools.js";
export {
  CodeSearch,
  type CodeSearchOptions,
  type SearchOptions,
  type SearchResult,
} from "../tools/search/code-search.js";
export { type FindLikeArguments, FindLikeTool, type OpenSearch } from "../tools/search/find-like.js";
export type { ModelOptions } from "../tools/search/model/model-source.js";
export type { SearchProgress, Segment } from "../tools/search/protocol.js";
export type { TerminalArguments } from "../tools/terminal/request.js";
export { type TerminalState, TerminalTool } from "../tools/terminal/terminal.js";
export { type Cancellable, Jeeves } from "./agent/jeeves.js";
export type { StepResult } from "./agent/loop.js";
export type { JeevesOptions } from "./agent/options.js";
export { runTyped, type TypedResult } from "./agent/run-typed.js";
export type { ResolvedOptions } from "./agent/setup.js";
export type { CallResult } from "./calls/dispatch.js";
export type { Interception, Interceptor, ProposedCall } from "./calls/interceptor.js";
export type { Middleware, PermittedCall } from "./calls/middleware.js";
export type { Review, ReviewContext, Reviewer } from "./calls/reviewer.js";
export type { CheckOptions } from "./checks/options.js";
export type { JsonSchema } from "./checks/output-schema.js";
export { JeevesError, ToolError, UsageError } from "./errors.js";
export type { AgentEvent, CallDetails, CallStatus, RunResult, RunStatus, TodoItem, Usage } from "./events/events.js";
export type { Directive } from "./memory/directive.js";
export type { Journal } from "./memory/journal.js";
export type { JournalRecord } from "./memory/journal-record.js";
export type { Prompt } from "./memory/prompt/layout.js";
export type { MemoryMode } from "./memory/prompt/system.js";
export type { Snapshot, ToolsSnapshot } from "./memory/snapshot.js";
export type { RunState } from "./memory/state.js";
export type { CallRecord, Step } from "./memory/step.js";
export type { View } from "./memory/view.js";
export type { ClientLike, Creates, SdkClient } from "./models/from-client.js";
export {
  type Block,
  type Effort,
  type Image,
  type Model,
  ModelError,
  type ModelErrorKind,
  type ModelEvent,
  type ModelInfo,
  type ModelRequest,
  type NativeTool,
  type Prices,
  type ReportedUsage,
} from "./models/model.js";
export { type FixedReply, ScriptedModel, type ScriptedReply, type ScriptOptions } from "./models/scripted.js";
export type { Approve } from "./permissions/approval.js";
export type { Approval, ApprovalRequest, PermissionOptions } from "./permissions/decisions/permissions.js";
export type { Access, Advice, BannedPaths, Effect, Gate, ToolIdentity, Verdict } from "./permissions/gate.js";
export type { PathTest } from "./permissions/paths/path-patterns.js";
export type { Mode, Profile } from "./permissions/rules/policy.js";
export type { PartialCall } from "./protocol/partial-call.js";
export type { Limits } from "./settings/limits.js";
export { defineTool, type ToolDefinition } from "./toolkit/define-tool.js";
export type { ToolListing, Tools } from "./toolkit/registry.js";
export {
  type AgentContext,
  type AnyTool,
  type Question,
  Tool,
  type ToolArguments,
  type ToolContext,
  type ToolMetadata,
  type ToolOutput,
  type ToolResult,
} from "./toolkit/tool.js";
export type { ToolAction, Toolbox, ToolEntry } from "./toolkit/tool-entry.js";
export type { Workspace } from "./workspace/workspace.js";
