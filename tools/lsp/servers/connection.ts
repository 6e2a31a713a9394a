import { basename } from "node:path";
import { pathToFileURL } from "node:url";
import * as lsp from "vscode-languageserver-protocol/node";
import { ToolError } from "../../../src/errors.js";
import type { Child } from "../../../src/processes/child.js";
import { isRecord } from "../../../src/protocol/call.js";
import { oneLine } from "../../../src/text/shorten.js";
import type { Installation } from "./locate.js";

const CAPABILITIES: lsp.ClientCapabilities = {
  workspace: {
    configuration: true,
    workspaceFolders: true,
    didChangeWatchedFiles: { dynamicRegistration: true },
    workspaceEdit: { documentChanges: true },
  },
  textDocument: {
    diagnostic: { dynamicRegistration: true },
    publishDiagnostics: { versionSupport: true },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
    definition: {},
    references: {},
    rename: {},
  },
  window: { workDoneProgress: true },
  experimental: { serverStatusNotification: true },
};

/** The protocol, spoken with one process. */
export class Connection {
  readonly rpc: lsp.MessageConnection;
  capabilities: lsp.ServerCapabilities = {};
  /** Aborted, with the cause, when the process has ended. */
  readonly ended: AbortSignal;
  readonly #work = new Set<lsp.ProgressToken>();
  readonly #registered = new Set<string>();
  #complaint = "";

  constructor(
    private readonly child: Child,
    private readonly installation: Installation,
  ) {
    const { stdin, stdout, stderr } = child.process;
    if (!stdin || !stdout) throw new ToolError(`${installation.program} could not be started.`);
    stderr?.on("data", (text: string) => {
      this.#complaint = (this.#complaint + text).slice(-2000);
    });
    const reader = new lsp.StreamMessageReader(stdout);
    reader.partialMessageTimeout = 0;
    this.rpc = lsp.createMessageConnection(reader, new QuietWriter(stdin));
    this.ended = this.#watchEnd();
    this.#answerServer();
    // One that has closed its output will never answer, even if it lives on.
    this.rpc.onClose(() => setTimeout(() => void child.stop(), 1000).unref());
    this.rpc.listen();
  }

  /** The server says that it is loading or checking. */
  get busy(): boolean {
    return this.#work.size > 0;
  }

  get answersDiagnosticRequests(): boolean {
    return Boolean(this.capabilities.diagnosticProvider) || this.#registered.has("textDocument/diagnostic");
  }

  async initialize(): Promise<void> {
    const { root, definition } = this.installation;
    const { capabilities, serverInfo } = await this.request<lsp.InitializeResult>("initialize", {
      // A sandboxed server cannot see this process, and would take it for dead.
      processId: null,
      clientInfo: { name: "Jeeves" },
      rootUri: pathToFileURL(root).href,
      workspaceFolders: this.#folders,
      capabilities: CAPABILITIES,
      initializationOptions: definition.initializationOptions,
    });
    this.capabilities = capabilities;
    if (serverInfo?.name === "rust-analyzer") this.#work.add("loading");
    await this.notify("initialized", {});
    await this.notify("workspace/didChangeConfiguration", { settings: definition.settings ?? {} });
  }

  request<Result>(method: string, params: object): Promise<Result> {
    return this.#send(() => this.rpc.sendRequest<Result>(method, params));
  }

  notify(method: string, params: object): Promise<void> {
    return this.#send(() => this.rpc.sendNotification(method, params));
  }

  close(): Promise<void> {
    return this.child.stop();
  }

  async #send<Result>(send: () => Promise<Result>): Promise<Result> {
    try {
      return await send();
    } catch (error) {
      if (error instanceof lsp.ConnectionError) await this.close();
      throw this.ended.reason ?? error;
    }
  }

  get #folders(): lsp.WorkspaceFolder[] {
    const { root } = this.installation;
    return [{ uri: pathToFileURL(root).href, name: basename(root) }];
  }

  #answerServer(): void {
    const { rpc } = this;
    const { settings = {} } = this.installation.definition;
    const step = (value: unknown, name: string): unknown => (isRecord(value) ? value[name] : undefined);
    rpc.onRequest("workspace/configuration", ({ items }: lsp.ConfigurationParams) =>
      items.map(({ section }) => (section ? section.split(".").reduce(step, settings) : settings) ?? {}),
    );
    rpc.onRequest("workspace/workspaceFolders", () => this.#folders);
    rpc.onRequest("workspace/applyEdit", () => ({ applied: false }));
    rpc.onRequest("client/registerCapability", ({ registrations }: lsp.RegistrationParams) => {
      for (const { method } of registrations) this.#registered.add(method);
    });
    // Some servers exit when a request of theirs is refused.
    rpc.onRequest(() => null);
    rpc.onUnhandledProgress(({ token, value }) => {
      if (value?.kind === "begin") this.#work.add(token);
      if (value?.kind === "end") this.#work.delete(token);
    });
    rpc.onNotification("experimental/serverStatus", ({ quiescent }: { quiescent: boolean }) => {
      this.#work[quiescent ? "delete" : "add"]("loading");
    });
  }

  #watchEnd(): AbortSignal {
    const ended = new AbortController();
    const end = (how: string): void => {
      const said = oneLine(this.#complaint, 300);
      ended.abort(new ToolError(`${basename(this.installation.program)} ${how}${said ? `: ${said}` : "."}`));
      this.rpc.dispose();
    };
    this.child.ended.then(
      (code) => end(`ended with exit code ${code}`),
      (error) => end(`could not be started (${error})`),
    );
    return ended.signal;
  }
}

/** The library leaves a failed write of a request as an unhandled rejection. The end of the process tells the cause. */
class QuietWriter extends lsp.StreamMessageWriter {
  override write(message: lsp.Message): Promise<void> {
    return super.write(message).catch(() => {});
  }
}
