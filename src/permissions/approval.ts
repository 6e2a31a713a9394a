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
  /** "Always" may also be saved for the project, with `scope: "project"`. */
  savable?: boolean;
}

/**
 * `true` is yes and `false` is no. "always" counts as yes when it was not on offer. With `scope: "project"` it is saved
 * for later runs, if the request is `savable`. `feedback` goes to the model.
 */
export type Approval = boolean | { answer: "yes" | "always"; scope?: "project" } | { answer: "no"; feedback?: string };

export type Approve = (request: ApprovalRequest, signal: AbortSignal) => Approval | Promise<Approval>;

/** One reason why a call cannot simply run. */
export interface Objection {
  reason: string;
  /** The command-line flag that would lift it. Without one, only a change to the user's own lists does. */
  flag?: string;
  /** No approval can lift it. */
  final?: boolean;
  /** It is final only because the model is planning. */
  planning?: boolean;
  /** The command does not name the file, and could be told to leave it out. */
  indirect?: boolean;
  /** What "always" would remember. */
  grant?: Grant;
}

export const GRANT_KINDS = [
  "edits",
  "read",
  "read-folder",
  "write",
  "command",
  "command-prefix",
  "action",
  "site",
] as const;

export interface Grant {
  kind: (typeof GRANT_KINDS)[number];
  subject: string;
  /** For the user. */
  label: string;
}

/** Where "always" answers outlast the process. */
export interface GrantStore {
  list(): readonly Grant[];
  add(grant: Grant): void;
}

/** The user's "always" answers: those of this process, and those that are saved. */
export class Grants {
  readonly #given: Grant[] = [];
  #saved: readonly Grant[] | undefined;

  constructor(readonly store?: GrantStore) {}

  add(grant: Grant, scope?: "project"): void {
    if (scope && this.store) this.store.add(grant);
    else this.#given.push(grant);
    this.refresh();
  }

  /** Another process may have saved or removed one. */
  refresh(): void {
    this.#saved = undefined;
  }

  of(kind: Grant["kind"]): ReadonlySet<string> {
    this.#saved ??= this.store?.list() ?? [];
    const all = [...this.#given, ...this.#saved];
    return new Set(all.filter((grant) => grant.kind === kind).map(({ subject }) => subject));
  }
}

/** The flag for a list entry, quoted so that it can be pasted into a shell. */
export function allowFlag(entry: string): string {
  return `--allow ${/^[\w.-]+$/.test(entry) ? entry : `'${entry.replaceAll("'", "'\\''")}'`}`;
}
