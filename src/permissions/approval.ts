import type { Access, ToolIdentity } from "./gate.js";

/** A call that waits for the user. Its texts come from the model: neutralise control characters before showing them. */
export interface ApprovalRequest {
  tool: ToolIdentity;
  /** Everything the call is about to do, with its diffs and commands. */
  accesses: readonly Access[];
  /** Why it asks, such as ".env may hold secrets". */
  reason: string;
  /** What "always" would cover until Jeeves exits, such as "`git log` commands". Absent when it is not on offer. */
  always?: string;
}

/** `true` is yes and `false` is no. "always" counts as yes when it was not on offer. `feedback` goes to the model. */
export type Approval = boolean | { answer: "yes" | "always" } | { answer: "no"; feedback?: string };

export type Approve = (request: ApprovalRequest, signal: AbortSignal) => Approval | Promise<Approval>;

/** One reason why a call cannot simply run. */
export interface Objection {
  reason: string;
  /** The command-line flag that would lift it. Without one, only a change to the user's own lists does. */
  flag?: string;
  /** No approval can lift it. */
  final?: boolean;
  /** What "always" would remember. */
  grant?: Grant;
}

export interface Grant {
  kind: "edits" | "read" | "read-folder" | "write" | "command" | "command-prefix" | "action";
  subject: string;
  /** For the user. */
  label: string;
}

/** The user's "always" answers. */
export class Grants {
  readonly #subjects = new Map<Grant["kind"], Set<string>>();

  add({ kind, subject }: Grant): void {
    this.#subjects.set(kind, new Set(this.of(kind)).add(subject));
  }

  of(kind: Grant["kind"]): ReadonlySet<string> {
    return this.#subjects.get(kind) ?? new Set();
  }
}

/** The flag for a list entry, quoted so that it can be pasted into a shell. */
export function allowFlag(entry: string): string {
  return `--allow ${/^[\w.-]+$/.test(entry) ? entry : `'${entry.replaceAll("'", "'\\''")}'`}`;
}
