import {
  type CallToolResult,
  type Progress,
  type RequestOptions,
  type Tool,
  UrlElicitationRequiredError,
} from "@modelcontextprotocol/client";
import type { Watchdog } from "../../src/async/watchdog.js";
import { ToolError } from "../../src/errors.js";
import { fenced } from "../../src/text/fence.js";
import { oneLine } from "../../src/text/shorten.js";
import type { ToolArguments, ToolContext } from "../../src/toolkit/tool.js";
import type { Toolbox } from "../../src/toolkit/tool-entry.js";
import { ActiveCalls, SILENT_SECONDS } from "./active-calls.js";
import { Connection, NO_TIMEOUT } from "./connection.js";
import { hasStatus, isUnreachable, needsLogin } from "./problems.js";
import { RemoteTool } from "./remote-tool.js";
import { type Address, addressOf } from "./settings.js";
import { listTools } from "./tool-list.js";
import { say } from "./words.js";

const LIST_MS = 10_000;
const LONGEST_INSTRUCTIONS = 2000;

/** An MCP server's tools. When the server dies or stops listening, the next call connects afresh. */
export class Server implements Toolbox {
  tools: readonly RemoteTool[] = [];
  private readonly calls: ActiveCalls;
  private connection: Connection;
  /** A call was given up on, so the server may be stuck in it. */
  private doubted = false;
  private connecting: Promise<void> | undefined;
  private listing: Promise<unknown> = Promise.resolve();
  private stale = false;
  private closed = false;

  static async start(
    name: string,
    settings: unknown,
    context: Pick<ToolContext, "environment" | "workspace" | "signal">,
  ) {
    const server = new Server(name, addressOf(name, settings, context));
    await server.open({ signal: context.signal, timeout: NO_TIMEOUT });
    return server;
  }

  private constructor(
    readonly name: string,
    private readonly address: Address,
  ) {
    this.calls = new ActiveCalls(name);
    this.connection = this.newConnection();
  }

  get guide(): string | undefined {
    if (this.tools.length === 0) return say("no_tools");
    const instructions = this.connection.client.getInstructions()?.trim();
    return instructions && say("instructions", { text: fenced(oneLine(instructions, LONGEST_INSTRUCTIONS)) });
  }

  async call(tool: Tool, args: ToolArguments, context: ToolContext): Promise<CallToolResult> {
    const watchdog = this.calls.start(context);
    const attempt = () => this.attempt(tool, args, context, watchdog);
    try {
      return await attempt().catch(async (error) =>
        (await this.mayRepeatAfter(error)) ? attempt() : Promise.reject(error),
      );
    } finally {
      this.calls.end(watchdog);
    }
  }

  close(): Promise<void> {
    this.closed = true;
    return this.connection.close();
  }

  private async attempt(tool: Tool, args: ToolArguments, context: ToolContext, watchdog: Watchdog) {
    this.connecting ??= this.revive(context.signal).finally(() => {
      this.connecting = undefined;
    });
    await this.connecting;
    const { connection } = this;
    const onprogress = ({ message, progress, total }: Progress): void => {
      this.calls.restartClock(watchdog);
      context.progress(`${message ?? [progress, total ?? []].flat().join(" of ")}\n`);
    };
    try {
      const options = { signal: watchdog.signal, timeout: NO_TIMEOUT, toolDefinition: tool, onprogress };
      const result = await connection.client.callTool({ name: tool.name, arguments: args }, options);
      // If the call changed the list, the next prompt should show it.
      await this.listing;
      return result;
    } catch (error) {
      this.doubted ||= watchdog.signal.aborted;
      const values = { server: this.name, seconds: SILENT_SECONDS };
      if (watchdog.signal.aborted && !context.signal.aborted) throw connection.failure(say("silent", values));
      if (needsLogin(error)) throw await connection.loginFailure(error);
      if (!connection.ended && !isUnreachable(error)) throw error;
      await connection.close();
      throw connection.failure(say("ended", values));
    }
  }

  /** In these two cases the server refused the call unread, so it is safe to send again once the cause is gone. */
  private async mayRepeatAfter(error: unknown): Promise<boolean> {
    if (error instanceof UrlElicitationRequiredError) {
      const answers = await Promise.all(error.elicitations.map((params) => this.calls.elicit(params)));
      return answers.every(({ action }) => action === "accept");
    }
    const forgotSession = hasStatus(error, 400, 404);
    if (forgotSession) await this.connection.close();
    return forgotSession;
  }

  private async revive(signal: AbortSignal): Promise<void> {
    const alive = !this.connection.ended && (!this.doubted || (await this.connection.answers()));
    this.doubted = false;
    if (alive) return;
    await this.connection.close();
    if (this.closed) throw new ToolError(say("no_connection", { server: this.name, problem: say("closed") }));
    this.connection = this.newConnection();
    await this.open({ signal, timeout: SILENT_SECONDS * 1000 });
  }

  private newConnection(): Connection {
    return new Connection(this.name, this.address, {
      elicit: (params, signal) => this.calls.elicit(params, signal),
      // One listing that has yet to start serves any number of changes. If it fails, the old list stands.
      toolsChanged: () => void (this.stale || this.list({ timeout: LIST_MS }).catch(() => {})),
    });
  }

  private open(options: RequestOptions): Promise<void> {
    return this.connection.open(options, async () => {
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
