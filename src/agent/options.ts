import type { Interceptor } from "../calls/interceptor.js";
import type { Middleware } from "../calls/middleware.js";
import type { Reviewer } from "../calls/reviewer.js";
import type { CheckOptions } from "../checks/options.js";
import type { AgentEvent } from "../events/events.js";
import type { Journal } from "../memory/journal.js";
import type { MemoryMode } from "../memory/prompt/system.js";
import type { ClientLike } from "../models/from-client.js";
import type { Effort } from "../models/model.js";
import type { PermissionOptions } from "../permissions/decisions/permissions.js";
import type { Gate } from "../permissions/gate.js";
import type { PartialCall } from "../protocol/partial-call.js";
import type { Limits } from "../settings/limits.js";
import type { AnyTool, Question } from "../toolkit/tool.js";
import type { ToolEntry } from "../toolkit/tool-entry.js";

export interface JeevesOptions extends Partial<Limits> {
  /** An Anthropic or OpenAI SDK client, or any `Model`. */
  client: ClientLike;
  /** The model's id, for an SDK client. */
  model?: string;
  primeDirective?: string;
  /** Tools, which are described in the first prompt, and entries, which load on demand. */
  tools?: readonly (AnyTool | ToolEntry)[];
  /** By tool name. The loop itself reads `enabled`, `timeout` (seconds) and `unload_after_use`. */
  toolSettings?: Readonly<Record<string, Readonly<Record<string, unknown>>>>;
  /** Who the model is, such as "You are a travel agent." Default: Jeeves, a coding agent. */
  role?: string;
  /** What the prompt keeps. Default: `record`. */
  memory?: MemoryMode;
  /** Standing instructions for the system prompt, such as the text of AGENTS.md. */
  instructions?: string;
  /** The project folder. Default: the process's. */
  cwd?: string;
  /** Without this, every tool that was passed is allowed. */
  permissions?: PermissionOptions | Gate;
  /** The variables that commands inherit. Default: the process's. Providers' keys are always taken out. */
  environment?: NodeJS.ProcessEnv;
  effort?: Effort;
  /** Offers the tools through the provider's own tool calls, for models that will not write XML. */
  nativeTools?: boolean;
  /** Whether a reply's calls that change nothing may overlap. Default: `parallel`. */
  execution?: "parallel" | "sequential";
  /** See each of the model's calls, in order, before permission is decided. */
  interceptors?: readonly Interceptor[];
  /** Wraps each permitted call, outermost first. */
  middleware?: readonly Middleware[];
  /** A command that must pass before an answer that follows changes to files is accepted. */
  check?: string | CheckOptions;
  /** Judge each answer, in order and after the check, and may send the model back to work. */
  reviewers?: readonly Reviewer[];
  /** Where steps are recorded. Default: in memory. */
  journal?: Journal;
  /** Puts a tool's question to the user. */
  ask?: (question: Question, signal: AbortSignal) => Promise<string | undefined>;
  /** Receives the reply's prose as it streams. */
  onChunk?: (text: string) => void;
  /** Follows a call while the model writes it, such as a long file. */
  onPartialCall?: (call: PartialCall) => void;
  onEvent?: (event: AgentEvent) => void;
}
