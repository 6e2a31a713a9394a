/** Everything an agent does, in order. The terminal, `--json`, editors and programs all read this one stream. */
export type AgentEvent =
  | { type: "step_start"; step: number; tokens: number; budget: number }
  /** The reply's prose, without its calls. */
  | { type: "text"; text: string }
  | { type: "reasoning"; text: string }
  /** `summary` is the call's main argument on one line. Approval, if any, comes after this event. */
  | { type: "call_start"; id: string; tool: string; args: Record<string, unknown>; summary: string }
  | { type: "call_progress"; id: string; text: string }
  | { type: "call_end"; id: string; tool: string; status: CallStatus; text: string; details?: CallDetails }
  /** The step's text so far is void, and the request is about to be sent again. */
  | { type: "retry"; attempt: number; delayMs: number; reason: string }
  | { type: "fold"; before: number; after: number }
  | { type: "notice"; level: "info" | "warning"; text: string }
  | { type: "usage"; usage: Usage; total: Usage }
  | { type: "step_end"; step: number }
  | ({ type: "run_end" } & RunResult)
  /** An event of a sub-agent. */
  | { type: "child"; name: string; event: AgentEvent };

/** `unknown` means that Jeeves stopped while the call ran, so it may or may not have taken effect. */
export type CallStatus = "ok" | "failed" | "refused" | "skipped" | "unknown";

export interface CallDetails {
  /** A changed file: its absolute path and a unified diff. */
  change?: { path: string; diff: string };
  /** The parts of files that were opened. `start` is the number of the first line. */
  pages?: { name: string; start: number; text: string }[];
  exitCode?: number;
  todo?: TodoItem[];
  [key: string]: unknown;
}

export interface TodoItem {
  id: number;
  text: string;
  done: boolean;
}

/** Each token is counted once: `input` excludes cache reads and writes. */
export interface Usage {
  input: number;
  output: number;
  cacheRead: number;
  cacheWrite: number;
  /** Dollars. Null when the provider reported none and the model's prices are unknown. */
  cost: number | null;
  /** Some of the cost comes from a price list or from counted tokens, not from the provider. */
  estimated: boolean;
}

/** `failed` appears only in the `run_end` event: `run()` throws the cause. */
export type RunStatus = "answered" | "limit" | "stuck" | "interrupted" | "failed";

export interface RunResult {
  status: RunStatus;
  /** Empty unless the status is `answered`. */
  answer: string;
  /** Why the run stopped short, and what to do about it. */
  reason?: string;
  /** The steps and usage of this call to `run()`. */
  steps: number;
  usage: Usage;
}
