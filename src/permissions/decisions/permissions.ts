import wording from "../../../prompts/permissions.md";
import { phrases } from "../../text/phrases.js";
import { Workspace } from "../../workspace/workspace.js";
import { type Approval, type GrantStore, Grants, type Objection } from "../approval.js";
import type { Access, Advice, BannedPaths, Gate, ToolIdentity, Verdict } from "../gate.js";
import { PathGuard } from "../paths/path-guard.js";
import { type Mode, type PermissionOptions, type Policy, toPolicy } from "../rules/policy.js";
import { objectionsTo, whyBlocked } from "./objections.js";

export type { Approval, ApprovalRequest } from "../approval.js";
export type { Mode, PermissionOptions } from "../rules/policy.js";

const say = phrases(wording);
const MAX_LISTED = 4;

/** What a gate shares with its `within` copies. */
interface Shared {
  policy: Policy;
  readonly grants: Grants;
  /** Settles when every question asked so far has been answered. */
  questions: Promise<unknown>;
}

/** Decides on calls by the user's mode, profile and lists, and asks about the rest. */
export class Permissions implements Gate {
  readonly #workspace: Workspace;
  #shared: Shared;
  #lastGuard: PathGuard | undefined;

  /** With a `store`, the user may save an approval for later runs. */
  constructor(options: PermissionOptions = {}, workspace: Workspace = new Workspace(), store?: GrantStore) {
    this.#workspace = workspace;
    this.#shared = { policy: toPolicy(options), grants: new Grants(store), questions: Promise.resolve() };
  }

  get mode(): Mode {
    return this.#shared.policy.mode;
  }

  set mode(mode: Mode) {
    this.update({ mode });
  }

  get options(): Readonly<PermissionOptions> {
    return this.#shared.policy.options;
  }

  /** Replaces the given options, here and in every `within` copy. A bad value throws and changes nothing. */
  update(changes: PermissionOptions): void {
    this.#shared.policy = toPolicy({ ...this.options, ...changes });
  }

  offers(tool: ToolIdentity): boolean {
    return whyBlocked(this.#shared.policy, tool) === undefined;
  }

  whyNotOffered(tool: ToolIdentity): string | undefined {
    return whyBlocked(this.#shared.policy, tool)?.planning ? say("planning tool") : undefined;
  }

  async bannedPaths(): Promise<BannedPaths> {
    return (await import("../paths/banned-paths.js")).bannedPaths(this.#guard);
  }

  mayRead(path: string, approved?: string): boolean {
    return this.#guard.judge("read", path, undefined, approved) === undefined;
  }

  within(workspace: Workspace): Permissions {
    const copy = new Permissions({}, workspace);
    copy.#shared = this.#shared;
    return copy;
  }

  async authorize(
    tool: ToolIdentity,
    accesses: readonly Access[],
    signal: AbortSignal,
    advice?: Advice,
  ): Promise<Verdict> {
    this.#shared.grants.refresh();
    const verdict = this.#withoutAsking(await this.#objections(tool, accesses, advice));
    if (verdict) return verdict;
    const earlier = this.#shared.questions;
    const turn = unlessAborted(
      earlier.then(() => this.#ask(tool, accesses, signal, advice)),
      signal,
    );
    this.#shared.questions = Promise.allSettled([earlier, turn]);
    return turn;
  }

  get #guard(): PathGuard {
    const { policy, grants } = this.#shared;
    if (this.#lastGuard?.policy !== policy) this.#lastGuard = new PathGuard(policy, grants, this.#workspace);
    return this.#lastGuard;
  }

  async #objections(tool: ToolIdentity, accesses: readonly Access[], advice?: Advice): Promise<Objection[]> {
    const { policy, grants } = this.#shared;
    const waived = advice?.decision === "allow" && policy.mode !== "plan";
    const guard = waived ? new PathGuard({ ...policy, mode: "yolo" }, grants, this.#workspace) : this.#guard;
    const objections = await objectionsTo(tool, accesses, guard);
    return advice?.decision === "ask" ? [{ reason: advice.reason }, ...objections] : objections;
  }

  #withoutAsking(objections: readonly Objection[]): Verdict | undefined {
    if (objections.length === 0) return { allowed: true };
    // A ban comes first, or the model would plan on what will never be allowed.
    const final = objections.find(({ final, planning }) => final && !planning) ?? objections.find(({ final }) => final);
    const kind = final?.planning ? "planning" : final?.indirect ? "blocked file" : "blocked";
    if (final) return refusal(kind, { reason: final.reason, narrow: say("narrow") });
    if (this.options.approve) return undefined;
    const flags = objections.map(({ flag }) => flag).filter((flag) => flag !== undefined);
    const needed = flags.includes("--mode yolo") ? ["--mode yolo"] : [...new Set(flags)];
    const remedy = flags.length < objections.length ? say("no flag") : say("flags", { flags: needed.join(" ") });
    const phrase = objections.every(({ indirect }) => indirect) ? "guarded file" : "nobody to ask";
    return refusal(phrase, { reason: reasonOf(objections), remedy, narrow: say("narrow") });
  }

  async #ask(tool: ToolIdentity, accesses: readonly Access[], signal: AbortSignal, advice?: Advice): Promise<Verdict> {
    // An "always" or a change of mode may have settled the call while it waited its turn.
    const objections = await this.#objections(tool, accesses, advice);
    const verdict = signal.aborted ? refusal("interrupted") : this.#withoutAsking(objections);
    if (verdict) return verdict;
    const grants = objections.map(({ grant }) => grant).filter((grant) => grant !== undefined);
    const labels = new Set(grants.map(({ label }) => label));
    const always = grants.length === objections.length ? [...labels].join(", ") : undefined;
    const savable = always !== undefined && this.#shared.grants.store !== undefined;
    const request = { tool, accesses, reason: reasonOf(objections), always, ...(savable && { savable }) };
    const approval = await this.options.approve?.(request, signal);
    if (signal.aborted) return refusal("interrupted");
    if (always && typeof approval === "object" && approval?.answer === "always") {
      for (const grant of grants) this.#shared.grants.add(grant, approval.scope);
    }
    return verdictOf(approval);
  }
}

/** Anything but a clear yes is a no. */
function verdictOf(approval: Approval | undefined): Verdict {
  if (approval === true) return { allowed: true };
  if (!approval) return refusal("declined");
  if (approval.answer === "yes" || approval.answer === "always") return { allowed: true };
  const feedback = approval.answer === "no" ? approval.feedback?.trim() : undefined;
  return feedback ? refusal("declined with feedback", { feedback }) : refusal("declined");
}

function reasonOf(objections: readonly Objection[]): string {
  const reasons = [...new Set(objections.map(({ reason }) => reason))];
  const more = reasons.length - MAX_LISTED;
  return [...reasons.slice(0, MAX_LISTED), ...(more > 0 ? [`and ${more} more`] : [])].join("; ");
}

function refusal(phrase: string, values?: Record<string, string>): Verdict {
  return { allowed: false, reason: say(phrase, values) };
}

function unlessAborted(verdict: Promise<Verdict>, signal: AbortSignal): Promise<Verdict> {
  return new Promise((resolve, reject) => {
    const interrupt = (): void => resolve(refusal("interrupted"));
    if (signal.aborted) interrupt();
    signal.addEventListener("abort", interrupt, { once: true });
    verdict.then(resolve, reject).finally(() => signal.removeEventListener("abort", interrupt));
  });
}
