import {
  Client,
  type ElicitRequest,
  type ElicitResult,
  InsufficientScopeError,
  ProtocolError,
  type RequestOptions,
  SdkErrorCode,
  type Transport,
} from "@modelcontextprotocol/client";
import manifest from "../../package.json" with { type: "json" };
import { hasCode, messageOf, ToolError } from "../../src/errors.js";
import { fenced } from "../../src/text/fence.js";
import { wellFormed } from "../../src/text/shorten.js";
import { firstHandshake, type Handshake, nextHandshake, transportFor } from "./handshake.js";
import { needsLogin, problemOf } from "./problems.js";
import type { Address } from "./settings.js";
import { repairToolLists } from "./tool-list.js";
import { say } from "./words.js";

/** For a request whose signal carries the deadline. */
export const NO_TIMEOUT = 2 ** 31 - 1;
const KEPT_OUTPUT = 1500;
const PING_MS = 5000;
const FAREWELL_MS = 1000;

/** What a server may start of its own accord. */
export interface ServerListener {
  toolsChanged(): void;
  elicit(params: ElicitRequest["params"], signal: AbortSignal): Promise<ElicitResult>;
}

/** One session with a server. Once it has ended, it stays so. */
export class Connection {
  readonly client: Client;
  ended = false;
  private transport: (Transport & { terminateSession?(): Promise<void> }) | undefined;
  private output = "";
  private closing: Promise<void> | undefined;
  private probing: Promise<unknown> | undefined;

  constructor(
    private readonly server: string,
    private readonly address: Address,
    listener: ServerListener,
  ) {
    const tools = { autoRefresh: false, debounceMs: 0, onChanged: () => listener.toolsChanged() };
    this.client = new Client(
      { name: "jeeves", version: manifest.version },
      { capabilities: { elicitation: { form: {}, url: {} } }, listChanged: { tools } },
    );
    this.client.setRequestHandler("elicitation/create", ({ params }, { mcpReq }) =>
      listener.elicit(params, mcpReq.signal),
    );
  }

  /** Shakes hands and does `first`. If either fails, nothing is left running. */
  async open(options: RequestOptions, first: () => Promise<void>): Promise<void> {
    // Not every part of a handshake heeds the signal.
    const giveUp = (): void => void this.close();
    options.signal?.addEventListener("abort", giveUp);
    try {
      await this.connect(firstHandshake(this.address), options);
      this.client.onclose = () => {
        this.ended = true;
      };
      if (this.address.type !== "stdio") this.client.onerror = () => this.probe();
      await first();
    } catch (error) {
      await this.close();
      if (options.signal?.aborted) throw this.failure(messageOf(options.signal.reason));
      const { server, address } = this;
      if (needsLogin(error)) throw await this.loginFailure(error);
      throw this.failure(say("no_connection", { server, problem: problemOf(error, address) }));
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

  /** Notes a scope that the server missed, for the next login to ask for. */
  async loginFailure(error: unknown): Promise<ToolError> {
    if (error instanceof InsufficientScopeError && this.address.type !== "stdio") {
      await this.address.login.update((login) => ({ ...login, wantedScope: error.requiredScope }));
    }
    return new ToolError(say("login_needed", { server: this.server }));
  }

  close(): Promise<void> {
    this.ended = true;
    this.closing ??= this.leave();
    return this.closing;
  }

  private async connect(handshake: Handshake, options: RequestOptions): Promise<void> {
    if (this.ended) throw new ToolError(say("closed"));
    this.output = "";
    const transport = transportFor(this.address, handshake, (text) => {
      this.output = (this.output + text).slice(-KEPT_OUTPUT);
    });
    this.transport = transport;
    try {
      this.client.setVersionNegotiation({ mode: handshake.versions });
      await this.client.connect(transport, options);
      repairToolLists(transport);
    } catch (error) {
      const next = nextHandshake(handshake, error);
      if (!next) throw error;
      await this.client.close();
      // If this one fails too, the first error is the one that speaks of the address as the user gave it.
      await this.connect(next, options).catch((later) => Promise.reject(next.type === "sse" ? error : later));
    }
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
    const { client } = this;
    try {
      // The 2026 protocol has no ping.
      await client[client.getProtocolEra() === "modern" ? "discover" : "ping"]({ timeout: PING_MS });
      return "answered";
    } catch (error) {
      if (hasCode(error, SdkErrorCode.RequestTimeout)) return "silent";
      return error instanceof ProtocolError ? "answered" : "gone";
    }
  }
}
