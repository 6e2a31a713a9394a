import type { Workspace } from "../workspace/workspace.js";

/**
 * The most a tool can do. `none` touches only the agent's own memory, `read` looks at the world, `write` changes
 * files, and `execute` may do anything. `write` and `execute` calls are changes: they take effect in the order written.
 */
export type Effect = "none" | "read" | "write" | "execute";

/** One thing that a call is about to do. Paths are absolute; the gate resolves links itself. */
export type Access =
  | { kind: "read"; path: string }
  /** Creating, changing or deleting. `diff` is a unified diff for the user to approve. */
  | { kind: "write"; path: string; diff?: string }
  | { kind: "command"; command: string; cwd: string }
  /**
   * Anything else that needs approval. `detail` shows what will run. With `everyTime`, "always" is not on offer. With
   * `url`, the address that it contacts, "always" covers that site, and `domain:` rules apply.
   */
  | { kind: "action"; description: string; detail?: string; everyTime?: boolean; url?: string };

export interface ToolIdentity {
  name: string;
  effect: Effect;
  /** The toolbox or server that it belongs to. Permission lists may name this, the tool or the group. */
  toolbox?: string;
  /** Such as `files` or `mcp`. Profiles go by this. */
  group?: string;
  /** The sub-agent that calls it, such as "branch 2". */
  caller?: string;
}

export type Verdict = { allowed: true } | { allowed: false; reason: string };

/** `allow` spares a call the questions that yolo mode would, and lifts no ban. `ask` has the user asked in any mode. */
export interface Advice {
  decision: "allow" | "ask";
  /** For the user. */
  reason: string;
}

/** Absolute paths. A folder stands for all that is in it. */
export interface BannedPaths {
  read: string[];
  write: string[];
}

/** What the loop asks about permission. */
export interface Gate {
  /** A tool that is not offered is neither shown to the model nor loaded. */
  offers(tool: ToolIdentity): boolean;
  /** Why not, in words for the model, when there is more to say than that a setting rules it out. */
  whyNotOffered?(tool: ToolIdentity): string | undefined;
  /** Decides on a call, asking the user if need be. A refusal's reason goes to the model. */
  authorize(tool: ToolIdentity, accesses: readonly Access[], signal: AbortSignal, advice?: Advice): Promise<Verdict>;
  /**
   * Whether a file may be read without asking. Tools that read many files leave out those that may not. `approved` is a
   * folder that the call was allowed to read: what guards the folder itself then no longer guards its files.
   */
  mayRead(path: string, approved?: string): boolean;
  /** The existing paths that are disallowed, for a sandbox to enforce. */
  bannedPaths?(): Promise<BannedPaths>;
  /** The same gate, with the same mode and grants, for an agent whose project is `workspace`. */
  within(workspace: Workspace): Gate;
}

export const OPEN_GATE: Gate = {
  offers: () => true,
  authorize: async () => ({ allowed: true }),
  mayRead: () => true,
  within: () => OPEN_GATE,
};

export function isChange(effect: Effect): boolean {
  return effect === "write" || effect === "execute";
}
