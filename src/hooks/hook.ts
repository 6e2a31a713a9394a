export const HOOK_EVENTS = [
  "SessionStart",
  "UserPromptSubmit",
  "PreToolUse",
  "PostToolUse",
  "PostToolUseFailure",
  "Notification",
  "Stop",
  "SessionEnd",
] as const;

export type HookEvent = (typeof HOOK_EVENTS)[number];

/** One command, to be run at an event. */
export interface Hook {
  event: HookEvent;
  /** The file that it came from. */
  source: string;
  /** Whether it is meant for a tool, or a kind of event, that goes by this name. */
  matches(name: string): boolean;
  command: string;
  /** With these, `command` is a program, and no shell is involved. */
  args?: string[];
  shell?: "bash" | "powershell";
  /** In seconds. */
  timeout?: number;
  /** A permission rule that the call must fit, such as `Bash(git *)`. */
  if?: string;
  /** Nothing waits for it, and its output is ignored. */
  async?: boolean;
  /** `block` makes a hook that fails or times out count as one that objects. */
  onFailure?: string;
}
