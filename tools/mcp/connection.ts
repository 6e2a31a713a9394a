import { existsSync } from "node:fs";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import type { RequestOptions } from "@modelcontextprotocol/sdk/shared/protocol.js";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import { ErrorCode, McpError } from "@modelcontextprotocol/sdk/types.js";
import manifest from "../../package.json" with { type: "json" };
import { hasCode, messageOf, ToolError } from "../../src/errors.js";
import { fenced } from "../../src/text/fence.js";
import { oneLine, wellFormed } from "../../src/text/shorten.js";
import { ProcessTransport } from "./process-transport.js";
import { proxyFetch } from "./proxy-fetch.js";
import type { Address, Program } from "./settings.js";
import { say } from "./words.js";

/** For a request whose signal carries the deadline. */
export const NO_TIMEOUT = 2 ** 31 - 1;
const KEPT_OUTPUT = 1500;
const PING_MS = 5000;
const FAREWELL_MS = 1000;

/** One session with a server. Once it has ended, it stays so. */
export class Connection {
  readonly client = new Client({ name: "jeeves", version: manifest.version });
  ended = false;
  private transport: (Transport & { terminateSession?(): Promise<void> }) | undefined;
  private output = "";
  private closing: Promise<void> | undefined;
  private probing: Promise<unknown> | undefined;

  constructor(
    private readonly server: string,
    private readonly address: Address,
  ) {
    this.client.onclose = () => {
      this.ended = true;
    };
  }

  /** Shakes hands and does `first`. If either fails, nothing is left running. */
  async open(options: RequestOptions, first: () => Promise<void>): Promise<void> {
    // Not every part of a handshake heeds the signal.
    const giveUp = (): void => void this.close();
    options.signal?.addEventListener("abort", giveUp);
    try {
      this.transport = await this.transportTo(this.address);
      if (this.ended) throw new ToolError(say("closed"));
      await this.client.connect(this.transport, options);
      if (this.address.type !== "stdio") this.client.onerror = () => this.probe();
      await first();
    } catch (error) {
      await this.close();
      const failure = options.signal?.aborted
        ? messageOf(options.signal.reason)
        : say("no_connection", { server: this.server, problem: this.problemOf(error) });
      throw this.failure(failure);
    } finally {
      options.signal?.removeEventListener("abort", giveUp);
    }
  }

  /** Whether the server is still there and listening. */
  async answers(): Promise<boolean> {
    return (await this.ping()) === "answered";
  }

  /** An error for the model, with the end of what the server wrote to its error output. */
  failure(message: string): ToolError {
    const text = wellFormed(this.output).trim();
    return new ToolError(text ? `${message}\n${say("last_words", { text: fenced(text) })}` : message);
  }

  close(): Promise<void> {
    this.ended = true;
    this.closing ??= this.leave();
    return this.closing;
  }

  private async leave(): Promise<void> {
    const { transport } = this;
    // Closing the transport cuts a farewell short that the server does not answer.
    const timer = setTimeout(() => void transport?.close(), FAREWELL_MS);
    await transport?.terminateSession?.().catch(() => {});
    clearTimeout(timer);
    await transport?.close();
  }

  /** A broken HTTP stream leaves its call waiting, so the session is ended if the server has gone. */
  private probe(): void {
    if (this.ended) return;
    this.probing ??= this.ping().then(async (outcome) => {
      this.probing = undefined;
      if (outcome === "gone") await this.close();
    });
  }

  private async ping(): Promise<"answered" | "silent" | "gone"> {
    try {
      await this.client.ping({ timeout: PING_MS });
      return "answered";
    } catch (error) {
      if (!(error instanceof McpError) || error.code === ErrorCode.ConnectionClosed) return "gone";
      return error.code === ErrorCode.RequestTimeout ? "silent" : "answered";
    }
  }

  private async transportTo(address: Address): Promise<Transport> {
    if (address.type === "stdio") {
      // On Windows the SDK's transport is needed to start a .cmd such as npx, and there are no process groups.
      const { StdioClientTransport } = await import("@modelcontextprotocol/sdk/client/stdio.js");
      const transport =
        process.platform === "win32"
          ? new StdioClientTransport({ ...address, stderr: "pipe" })
          : new ProcessTransport(address);
      transport.stderr?.on("data", (chunk) => {
        this.output = `${this.output}${chunk}`.slice(-KEPT_OUTPUT);
      });
      return transport;
    }
    const Remote =
      address.type === "sse"
        ? (await import("@modelcontextprotocol/sdk/client/sse.js")).SSEClientTransport
        : (await import("@modelcontextprotocol/sdk/client/streamableHttp.js")).StreamableHTTPClientTransport;
    return new Remote(address.url, { requestInit: { headers: address.headers }, fetch: await proxyFetch(address.url) });
  }

  private problemOf(error: unknown): string {
    const { address } = this;
    if (address.type === "stdio" && hasCode(error, "ENOENT")) return whatIsMissing(address);
    if (hasCode(error, "401", "403")) return say("unauthorized");
    if (hasCode(error, String(ErrorCode.ConnectionClosed))) return say("ended_early");
    const cause = error instanceof Error && error.cause ? `: ${messageOf(error.cause)}` : "";
    return oneLine(messageOf(error) + cause, 300).replace(/\.$/, "");
  }
}

/** The system gives one error for a missing program and a missing folder. */
function whatIsMissing({ command, cwd }: Program): string {
  if (!existsSync(cwd)) return say("no_folder", { cwd });
  return say(command.includes(" ") ? "command_line" : "no_command", { command });
}
