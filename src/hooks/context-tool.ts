import type { View } from "../memory/view.js";
import type { Effect } from "../permissions/gate.js";
import { type AgentContext, Tool } from "../toolkit/tool.js";
import { fitted, say } from "./words.js";

type Scope = "session" | "request";

/** Keeps what hooks gave as context in the prompt, apart from the user's words. */
export class HookContextTool extends Tool {
  readonly stopToken = "</hook_context>";
  override effect: Effect = "none";
  override readonly metadata = { passive: true };
  override state: Partial<Record<Scope, string[]>> = {};

  /** Replaces the context of one scope. */
  static set({ tools }: AgentContext["agent"], scope: Scope, texts: string[]): void {
    if (!tools.get("hook_context")) tools.add(new HookContextTool());
    const tool = tools.get("hook_context");
    if (tool instanceof HookContextTool) tool.state[scope] = texts;
  }

  get systemDescription(): string {
    return "";
  }

  override views({ room }: AgentContext): View[] {
    const scopes = Object.entries(this.state).filter(([, texts]) => texts.length > 0);
    return scopes.map(([id, texts]) => ({ id, title: say(`${id}-context`), text: fitted(texts, room), usedAt: 0 }));
  }

  execute(): string {
    return "";
  }
}
