import type { RequestOptions } from "@modelcontextprotocol/sdk/shared/protocol.js";
import {
  type CallToolResult,
  CallToolResultSchema,
  ErrorCode,
  McpError,
  ToolListChangedNotificationSchema,
} from "@modelcontextprotocol/sdk/types.js";
import { hasCode, ToolError } from "../../src/errors.js";
import { fenced } from "../../src/text/fence.js";
import { oneLine } from "../../src/text/shorten.js";
import type { AgentContext, ToolContext } from "../../src/toolkit/tool.js";
import type { Toolbox } from "../../src/toolkit/tool-entry.js";
import { Connection, NO_TIMEOUT } from "./connection.js";
import { RemoteTool } from "./remote-tool.js";
import { type Address, addressOf } from "./settings.js";
import { listTools } from "./tool-list.js";
import { say } from "./words.js";

/** The longest that a call may go without an answer or progress, unless the tool's `timeout` is set. */
const SILENT_SECONDS = 60;
const LIST_MS = 10_000;
const LONGEST_INSTRUCTIONS = 2000;

/** An MCP server's tools. When the server dies or stops listening, the next call connects afresh. */
export class Server implements Toolbox {
  tools: readonly RemoteTool[] = [];
  private connection: Connection;
  /** A call was given up on, so the server may be stuck in it. */
  private doubted = false;
  private connecting: Promise<void> | undefined;
  private listing: Promise<unknown> = Promise.resolve();
  private stale = false;
  private closed = false;

  static async start(name: string, settings: unknown, context: AgentContext & { signal: AbortSignal }) {
    const server = new Server(name, addressOf(name, settings, context));
    await server.open({ signal: context.signal, timeout: NO_TIMEOUT });
    return server;
  }

  private constructor(
    readonly name: string,
    private readonly address: Address,
  ) {
    this.connection = new Connection(name, address);
  }

  get guide(): string | undefined {
    if (this.tools.length === 0) return say("no_tools");
    const instructions = this.connection.client.getInstructions()?.trim();
    return instructions && say("instructions", { text: fenced(oneLine(instructions, LONGEST_INSTRUCTIONS)) });
  }

  async call(name: string, args: Record<string, unknown>, context: ToolContext): Promise<CallToolResult> {
    try {
      return await this.attempt(name, args, context);
    } catch (error) {
      // A server that has forgotten the session refuses the request unread, so it is safe to send again.
      if (error instanceof McpError || !hasCode(error, "404", "400")) throw error;
      await this.connection.close();
      return this.attempt(name, args, context);
    }
  }

  close(): Promise<void> {
    this.closed = true;
    return this.connection.close();
  }

  private async attempt(name: string, args: Record<string, unknown>, context: ToolContext): Promise<CallToolResult> {
    const { signal, settings, progress } = context;
    this.connecting ??= this.revive(signal).finally(() => {
      this.connecting = undefined;
    });
    await this.connecting;
    const { connection } = this;
    try {
      const request = { method: "tools/call", params: { name, arguments: args } } as const;
      const result = await connection.client.request(request, CallToolResultSchema, {
        signal,
        timeout: settings.timeout === undefined ? SILENT_SECONDS * 1000 : NO_TIMEOUT,
        resetTimeoutOnProgress: true,
        onprogress: (news) => progress(`${news.message ?? [news.progress, news.total ?? []].flat().join(" of ")}\n`),
      });
      // If the call changed the list, the next prompt should show it.
      await this.listing;
      return result;
    } catch (error) {
      const silent = hasCode(error, String(ErrorCode.RequestTimeout));
      this.doubted ||= silent || signal.aborted;
      const values = { server: this.name, seconds: SILENT_SECONDS };
      if (silent) throw connection.failure(say("silent", values));
      // `fetch` fails with a TypeError when nothing is there.
      if (!connection.ended && !(error instanceof TypeError)) throw error;
      await connection.close();
      throw connection.failure(say("ended", values));
    }
  }

  private async revive(signal: AbortSignal): Promise<void> {
    const alive = !this.connection.ended && (!this.doubted || (await this.connection.answers()));
    this.doubted = false;
    if (alive) return;
    await this.connection.close();
    if (this.closed) throw new ToolError(say("no_connection", { server: this.name, problem: say("closed") }));
    this.connection = new Connection(this.name, this.address);
    await this.open({ signal, timeout: SILENT_SECONDS * 1000 });
  }

  private open(options: RequestOptions): Promise<void> {
    const { connection } = this;
    connection.client.setNotificationHandler(ToolListChangedNotificationSchema, () => {
      // One listing that has yet to start serves any number of changes. If it fails, the old list stands.
      if (!this.stale) this.list({ timeout: LIST_MS }).catch(() => {});
    });
    return connection.open(options, async () => {
      await this.list(options);
      await this.listing;
    });
  }

  /** Listings take turns, so that an older list never replaces a newer one. */
  private list(options: RequestOptions): Promise<void> {
    this.stale = true;
    const listed = this.listing.then(async () => {
      this.stale = false;
      const tools = await listTools(this.name, this.connection.client, options);
      this.tools = Array.from(tools, ([tag, tool]) => new RemoteTool(tag, tool, this));
    });
    this.listing = listed.catch(() => {});
    return listed;
  }
}
