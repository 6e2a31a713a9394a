import type { PermissionOption } from "@agentclientprotocol/sdk";
import type { AgentEvent, TodoItem } from "../../events/events.js";
import type { Approval, ApprovalRequest } from "../../permissions/approval.js";
import type { Workspace } from "../../workspace/workspace.js";
import { callKey, type EventOf, unwrap } from "../display/calls.js";
import { harmlessLine, outputLines } from "../display/harmless.js";
import { accessContent, type Call, codeContent, diffContent, heading } from "./call-content.js";
import type { Editor } from "./editor.js";

/** Each update replaces the last, so only the end of a running call's output is sent. */
const LIVE_OUTPUT = 4000;

interface OpenCall extends Call {
  toolCallId: string;
  output: string;
}

/** Turns an agent's events into the protocol's updates, and its approvals into permission requests. */
export class Reporter {
  private readonly open = new Map<string, OpenCall>();
  private speaking = false;
  private shownPlan = "[]";
  private prompt = { used: 0, size: 0 };

  constructor(
    private readonly editor: Editor,
    private readonly workspace: Workspace,
  ) {}

  show(wrapped: AgentEvent): void {
    const { editor } = this;
    const { event, agents } = unwrap(wrapped);
    if (event.type === "call_start") this.start(callKey(agents, event.id), { ...event, agents });
    else if (event.type === "call_progress") this.progress(callKey(agents, event.id), event.text);
    else if (event.type === "call_end") this.end(callKey(agents, event.id), event);
    else if (event.type === "notice" && event.level === "warning") editor.notice("warning", event.text);
    // Of a sub-agent, only the calls and the warnings are shown.
    else if (agents.length > 0) return;
    else if (event.type === "text") this.speak(event.text);
    else if (event.type === "reasoning") editor.say(event.text, "agent_thought_chunk");
    else if (event.type === "retry") editor.notice("warning", `Retry ${event.attempt}: ${event.reason}`);
    else if (event.type === "step_start") this.prompt = { used: event.tokens, size: event.budget };
    else if (event.type === "usage") {
      const cost = event.total.cost === null ? null : { amount: event.total.cost, currency: "USD" };
      editor.send({ sessionUpdate: "usage_update", ...this.prompt, cost });
    }
  }

  /** The first item that is not done is taken to be under way. */
  showPlan(todo: readonly TodoItem[]): void {
    const plan = JSON.stringify(todo);
    if (plan === this.shownPlan) return;
    this.shownPlan = plan;
    const current = todo.find(({ done }) => !done);
    this.editor.send({
      sessionUpdate: "plan",
      entries: todo.map((item) => ({
        content: harmlessLine(item.text),
        priority: "medium",
        status: item.done ? "completed" : item === current ? "in_progress" : "pending",
      })),
    });
  }

  async approve({ tool, accesses, reason, always }: ApprovalRequest, signal: AbortSignal): Promise<Approval> {
    const [call, ...others] = [...this.open.values()].filter((open) => open.tool === tool.name);
    // A request does not name its call. When sub-agents make that unclear, it stands alone rather than under another's.
    const own = others.length === 0 ? call : undefined;
    const toolCallId = own?.toolCallId ?? this.nextId();
    const title = own ? heading(own, this.workspace).title : harmlessLine(tool.name);
    if (!own) this.editor.send({ sessionUpdate: "tool_call", toolCallId, title });
    const options: PermissionOption[] = [
      { optionId: "yes", name: "Yes", kind: "allow_once" },
      ...(always
        ? [{ optionId: "always", name: `Always: ${harmlessLine(always)}`, kind: "allow_always" as const }]
        : []),
      { optionId: "no", name: "No", kind: "reject_once" },
    ];
    const content = [...accesses.flatMap(accessContent), codeContent(reason)];
    const answer = await this.editor.choose({ toolCallId, title, status: "pending", content }, options, signal);
    const allowed = answer === "yes" || answer === "always";
    const status = allowed ? (own ? "in_progress" : "completed") : "failed";
    this.editor.send({ sessionUpdate: "tool_call_update", toolCallId, status });
    return allowed && { answer };
  }

  /** The blank lines between calls would each become an empty message. */
  private speak(text: string): void {
    this.speaking ||= /\S/.test(text);
    if (this.speaking) this.editor.say(text);
  }

  private start(key: string, call: Call): void {
    this.speaking = false;
    const toolCallId = this.nextId();
    this.open.set(key, { ...call, toolCallId, output: "" });
    this.editor.send({
      sessionUpdate: "tool_call",
      toolCallId,
      status: "in_progress",
      ...heading(call, this.workspace),
    });
  }

  private progress(key: string, text: string): void {
    const call = this.open.get(key);
    if (!call) return;
    call.output = (call.output + text).slice(-LIVE_OUTPUT);
    const content = [codeContent(outputLines(call.output).join("\n"))];
    this.editor.send({ sessionUpdate: "tool_call_update", toolCallId: call.toolCallId, content });
  }

  private end(key: string, { status, text, details: { change, todo } = {} }: EventOf<"call_end">): void {
    const call = this.open.get(key);
    if (!call) return;
    this.open.delete(key);
    this.editor.send({
      sessionUpdate: "tool_call_update",
      toolCallId: call.toolCallId,
      status: status === "ok" ? "completed" : "failed",
      content: [...(change ? diffContent(change.path, change.diff) : []), codeContent(text)],
    });
    if (todo && call.agents.length === 0) this.showPlan(todo);
  }

  /** Random, since the editor still holds the ids from before a thread was resumed. */
  private nextId(): string {
    return `call-${crypto.randomUUID()}`;
  }
}
