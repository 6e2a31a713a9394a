import { statSync } from "node:fs";
import { isAbsolute } from "node:path";
import { type AgentContext, type ClientCapabilities, type McpServer, RequestError } from "@agentclientprotocol/sdk";
import { UsageError } from "../../errors.js";
import type { Settings } from "../../settings/settings.js";
import { Editor } from "./editor.js";
import { Thread } from "./thread.js";

interface Opening {
  cwd: string;
  mcpServers?: McpServer[];
  /** A saved run's id. Without it, the thread is new. */
  sessionId?: string;
}

/** The threads that one editor has open. */
export class Threads {
  capabilities: ClientCapabilities = {};
  private readonly byId = new Map<string, Thread>();

  constructor(private readonly readSettings: () => Promise<Settings>) {}

  async open({ cwd, mcpServers = [], sessionId }: Opening, client: AgentContext): Promise<Thread> {
    if (!isAbsolute(cwd) || !statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) {
      throw new UsageError(`cwd must be the absolute path of a folder, not ${JSON.stringify(cwd)}.`);
    }
    const settings = await this.readSettings();
    settings.override({ mcpServers: Object.fromEntries(mcpServers.map((server) => [server.name, settingOf(server)])) });
    // A run is locked while it is open, and an editor may load one again.
    if (sessionId !== undefined && this.byId.has(sessionId)) await this.close(sessionId);
    const thread = await Thread.open({ settings, cwd, resume: sessionId }, new Editor(client, this.capabilities));
    this.byId.set(thread.id, thread);
    return thread;
  }

  get(id: string): Thread {
    const thread = this.byId.get(id);
    if (!thread) throw RequestError.sessionNotFound(id);
    return thread;
  }

  cancel(id: string): void {
    this.byId.get(id)?.cancel();
  }

  async close(id: string): Promise<void> {
    const thread = this.get(id);
    this.byId.delete(id);
    await thread.close();
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.byId.keys()].map((id) => this.close(id)));
  }
}

function settingOf(server: McpServer): object {
  const record = (pairs: { name: string; value: string }[]) =>
    Object.fromEntries(pairs.map(({ name, value }) => [name, value]));
  if ("url" in server) return { type: server.type, url: server.url, headers: record(server.headers) };
  return { command: server.command, args: server.args, env: record(server.env) };
}
