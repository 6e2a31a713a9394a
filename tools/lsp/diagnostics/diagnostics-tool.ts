import type { PermittedCall } from "../../../src/calls/middleware.js";
import { messageOf } from "../../../src/errors.js";
import type { Effect } from "../../../src/permissions/gate.js";
import { type AgentContext, Tool, type ToolResult } from "../../../src/toolkit/tool.js";
import type { SavedBaselines, Tracker } from "./tracker.js";

/** Keeps the errors that the agent's changes introduced in its prompt, for as long as they exist. */
export class DiagnosticsTool extends Tool {
  readonly stopToken = "</diagnostics>";
  override effect: Effect = "read";
  override volatileStatus = true;
  override readonly metadata = { group: "code", description: "Shows the errors that the agent's changes introduced" };
  #tracker: Tracker | undefined;
  #saved: SavedBaselines | undefined;
  #status = "";
  #warning = "";
  /** Outlasts the tracker, which a restore drops while its servers run on. */
  #close: (() => Promise<void>) | undefined;

  get systemDescription(): string {
    return "";
  }

  override get statusPrompt(): string {
    return this.#status;
  }

  override async views(context: AgentContext): Promise<[]> {
    this.#status = "";
    if (this.#tracker || this.#saved) this.#status = await (await this.#track(context)).status();
    return [];
  }

  async follow(call: PermittedCall, next: () => Promise<ToolResult>): Promise<ToolResult> {
    const warn = (error: unknown): undefined => {
      const text = `Changes are not checked for errors: ${messageOf(error)}`;
      if (text !== this.#warning) call.context.agent.emit({ type: "notice", level: "warning", text });
      this.#warning = text;
    };
    // A failure to follow a change never fails the call.
    const finish = await this.#track(call.context)
      .then((tracker) => tracker.watch(call))
      .catch(warn);
    return next().finally(() => finish?.().catch(warn));
  }

  async execute(_: unknown, context: AgentContext): Promise<string> {
    return (await this.#track(context)).status();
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
    return new DiagnosticsTool();
  }

  override async close(): Promise<void> {
    await this.#close?.();
  }

  async #track(context: AgentContext): Promise<Tracker> {
    const { Tracker } = await import("./tracker.js");
    const tracker = this.#tracker ?? new Tracker(context, this.#saved);
    this.#tracker = tracker;
    this.#close = () => tracker.close();
    return tracker;
  }
}
