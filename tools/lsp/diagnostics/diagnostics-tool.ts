import type { PermittedCall } from "../../../src/calls/middleware.js";
import type { Review } from "../../../src/calls/reviewer.js";
import { messageOf } from "../../../src/errors.js";
import type { Effect } from "../../../src/permissions/gate.js";
import { type AgentContext, Tool, type ToolResult } from "../../../src/toolkit/tool.js";
import { hasLanguageServer } from "../servers/survey.js";
import type { SavedBaselines, Tracker } from "./tracker.js";

const UNTRUSTED = "A language server could check each change for errors, if this folder were trusted: jeeves trust";

/** Keeps the errors that the agent's changes introduced in its prompt, for as long as they exist. */
export class DiagnosticsTool extends Tool {
  readonly stopToken = "</diagnostics>";
  override effect: Effect = "read";
  override volatileStatus = true;
  readonly #told = new Set<string>();
  #tracker: Tracker | undefined;
  #saved: SavedBaselines | undefined;
  #status = "";
  /** Outlasts the tracker, which a restore drops while its servers run on. */
  #close: (() => Promise<void>) | undefined;

  constructor(private readonly isTrusted: () => Promise<boolean>) {
    super();
  }

  get systemDescription(): string {
    return "";
  }

  override get statusPrompt(): string {
    return this.#status;
  }

  override async views(context: AgentContext): Promise<[]> {
    this.#status = this.#tracker || this.#saved ? await this.execute({}, context) : "";
    return [];
  }

  async execute(_: unknown, context: AgentContext): Promise<string> {
    return (await (await this.#track(context))?.status()) ?? "";
  }

  /** A failure to follow a change never fails the call. */
  async follow(call: PermittedCall, next: () => Promise<ToolResult>): Promise<ToolResult> {
    const { context } = call;
    const warn = (error: unknown): undefined =>
      void this.#tell(context, "warning", `Changes are not checked for errors: ${messageOf(error)}`);
    const finish = await this.#track(context)
      .then((tracker) => (tracker ? tracker.watch(call) : void this.#suggestTrust(call)))
      .catch(warn);
    return next().finally(() => finish?.().catch(warn));
  }

  async reviewAnswer(): Promise<Review | undefined> {
    if (!(await this.#tracker?.hasUnseenErrors())) return undefined;
    return { feedback: (await import("../words.js")).say("late-errors") };
  }

  override snapshot(): SavedBaselines | undefined {
    const saved = this.#tracker?.saved ?? this.#saved ?? {};
    return Object.keys(saved).length > 0 ? structuredClone(saved) : undefined;
  }

  override restore(snapshot: unknown): void {
    this.#saved = structuredClone(snapshot) as SavedBaselines | undefined;
    this.#tracker = undefined;
  }

  /** A fork answers for its own changes alone. */
  override fork(): DiagnosticsTool {
    return new DiagnosticsTool(this.isTrusted);
  }

  override async close(): Promise<void> {
    await this.#close?.();
  }

  async #track(context: AgentContext): Promise<Tracker | undefined> {
    if (context.agent.options.toolSettings?.lsp?.enabled === false || !(await this.isTrusted())) return undefined;
    const { Tracker } = await import("./tracker.js");
    const tracker = this.#tracker ?? new Tracker(context, this.#saved);
    this.#tracker = tracker;
    this.#close = () => tracker.close();
    return tracker;
  }

  /** Only where someone is there to act on it. */
  #suggestTrust({ tool, context }: PermittedCall): void {
    const { agent, workspace, environment } = context;
    if (tool.effect !== "write" || !agent.options.ask || this.#told.has(UNTRUSTED)) return;
    if (hasLanguageServer(workspace.root, agent.options.toolSettings?.lsp, environment))
      this.#tell(context, "info", UNTRUSTED);
  }

  #tell({ agent }: AgentContext, level: "info" | "warning", text: string): void {
    if (!this.#told.has(text)) agent.emit({ type: "notice", level, text });
    this.#told.add(text);
  }
}
