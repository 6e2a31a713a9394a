import {
  type AgentContext,
  type ClientCapabilities,
  CreateElicitationResponse,
  type PermissionOption,
  type RequestPermissionResponse,
  type SendRequestOptions,
  type SessionUpdate,
  type ToolCallUpdate,
} from "@agentclientprotocol/sdk";
import type { Question } from "../../toolkit/tool.js";
import { harmless } from "../display/harmless.js";

/** The editor, as one thread talks to it. An editor that fails or leaves counts as one that declines. */
export class Editor {
  private sessionId = "";
  /** What there was to say before the editor could know the thread's id. */
  private early: SessionUpdate[] | undefined = [];

  constructor(
    private readonly client: AgentContext,
    private readonly capabilities: ClientCapabilities,
  ) {}

  /** Holds updates back until the response that names a new thread has gone out. */
  attach(sessionId: string, isNew: boolean): void {
    this.sessionId = sessionId;
    const flush = (): void => {
      const { early = [] } = this;
      this.early = undefined;
      for (const update of early) this.send(update);
    };
    if (isNew) setImmediate(flush);
    else flush();
  }

  send(update: SessionUpdate): void {
    if (this.early) this.early.push(update);
    else this.client.notify("session/update", { sessionId: this.sessionId, update }).catch(() => {});
  }

  say(text: string, as: "agent_message_chunk" | "agent_thought_chunk" | "user_message_chunk" = "agent_message_chunk") {
    if (text) this.send({ sessionUpdate: as, content: { type: "text", text: harmless(text) } });
  }

  /** In an editor without notices, a warning is worth a place among the messages, and mere information is not. */
  notice(severity: "info" | "warning", text: string): void {
    if (this.capabilities.session?.notices) this.send({ sessionUpdate: "notice", severity, title: harmless(text) });
    else if (severity === "warning") this.say(`\n\n${text.replace(/^/gm, "> ")}\n\n`);
  }

  /** The id of the option that the user picks. */
  async choose(toolCall: ToolCallUpdate, options: PermissionOption[], signal?: AbortSignal) {
    const params = { sessionId: this.sessionId, toolCall, options };
    const asked = this.client.request<RequestPermissionResponse>("session/request_permission", params, until(signal));
    const outcome = (await asked.catch(() => undefined))?.outcome;
    return outcome?.outcome === "selected" ? outcome.optionId : undefined;
  }

  get showsForms(): boolean {
    return Boolean(this.capabilities.elicitation?.form);
  }

  /** Needs an editor that shows forms. The protocol forbids asking for a password in one. */
  async ask({ text, options = [], secret }: Question, signal?: AbortSignal): Promise<string | undefined> {
    if (secret || !this.showsForms) return undefined;
    const typed = { type: "string", title: options.length > 0 ? "Or your own answer" : "Answer" } as const;
    const chosen = { type: "string" as const, title: "Answer", enum: options.map(harmless) };
    const requestedSchema = { type: "object" as const, properties: { ...(options.length > 0 && { chosen }), typed } };
    const params = { sessionId: this.sessionId, mode: "form" as const, message: harmless(text), requestedSchema };
    const response = await this.client
      .request<CreateElicitationResponse>("elicitation/create", params, until(signal))
      .catch(() => undefined);
    if (!response || !CreateElicitationResponse.isAccept(response)) return undefined;
    return String(response.content?.typed || response.content?.chosen || "") || undefined;
  }
}

/** An editor may never answer a request that was withdrawn. */
function until(signal: AbortSignal | undefined): SendRequestOptions {
  return { cancellationSignal: signal, stopWaitingOnCancel: true };
}
