import { setTimeout as sleep } from "node:timers/promises";
import { unlessAborted, Watchdog } from "../../../src/async/watchdog.js";
import { ToolError } from "../../../src/errors.js";
import { startChild } from "../../../src/processes/start-child.js";
import type { AgentContext } from "../../../src/toolkit/tool.js";
import type { Connection } from "./connection.js";
import { Documents } from "./documents.js";
import type { Installation } from "./locate.js";

const MAX_STARTS = 3;
/** A server that takes longer over one piece of work is taken to hang. */
const HANG_SECONDS = 180;

export interface Client {
  connection: Connection;
  documents: Documents;
}

/** One server for one project. It starts when it is first used, and again after a crash, a few times. */
export class LanguageServer {
  #client: Promise<Client> | undefined;
  #starts = 0;
  #closing = new AbortController();
  #turn: Promise<unknown> = Promise.resolve();
  /** The files that changed on disk since the server was last told, and whether each is new. */
  readonly #changed = new Map<string, boolean>();

  constructor(
    readonly installation: Installation,
    private readonly context: Pick<AgentContext, "agent" | "workspace" | "environment">,
  ) {}

  get name(): string {
    return this.installation.definition.name;
  }

  get started(): boolean {
    return this.#client !== undefined;
  }

  noteChange(path: string, created: boolean): void {
    if (this.#client) this.#changed.set(path, created || this.#changed.get(path) === true);
  }

  /** `work` has the server to itself, because it chooses the texts that the server sees. */
  use<Result>(work: (client: Client) => Promise<Result>): Promise<Result> {
    const { signal } = this.#closing;
    const result = this.#turn.then(() => this.#run(work, signal));
    this.#turn = result.catch(() => {});
    return result;
  }

  /** The next use gets a new process. */
  async restart(): Promise<void> {
    const stopping = this.use(async ({ connection }) => {
      this.#starts--;
      await connection.close();
    });
    await stopping.catch(() => {});
  }

  async close(): Promise<void> {
    const client = this.#client;
    this.#closing.abort(new ToolError(`The ${this.name} language server was closed.`));
    this.#closing = new AbortController();
    this.#client = undefined;
    this.#starts = 0;
    await (await client?.catch(() => {}))?.connection.close();
  }

  async #run<Result>(work: (client: Client) => Promise<Result>, closing: AbortSignal): Promise<Result> {
    const old = await this.#client;
    closing.throwIfAborted();
    const isNew = !old || (old.connection.ended.aborted && this.#starts < MAX_STARTS);
    if (isNew) this.#client = this.#start();
    const client = await (this.#client as Promise<Client>);
    const watchdog = new Watchdog(closing);
    watchdog.expect(HANG_SECONDS * 1000, () => new ToolError(`It gave no answer in ${HANG_SECONDS} seconds.`));
    watchdog.signal.addEventListener("abort", () => void client.connection.close());
    const prepared = async (): Promise<Result> => {
      if (isNew) await client.connection.initialize();
      const changed = new Map(this.#changed);
      this.#changed.clear();
      await client.documents.tellChanges(changed);
      return work(client);
    };
    return unlessAborted(prepared(), watchdog.signal).finally(() => watchdog.release());
  }

  async #start(): Promise<Client> {
    this.#starts++;
    const { program, args, root, path, definition } = this.installation;
    const { agent, workspace, environment } = this.context;
    const { Connection } = await import("./connection.js");
    // Node does not start a batch file itself, and that is what npm installs on Windows.
    const command = /\.cmd$/i.test(program)
      ? { program: process.env.ComSpec ?? "cmd.exe", args: ["/d", "/c", program, ...args] }
      : { program, args };
    const launch = { ...command, cwd: root, env: { ...environment, PATH: path, ...definition.env } };
    const child = await startChild(
      launch,
      agent.options.toolSettings?.terminal?.sandbox === true
        ? { root: workspace.root, gate: agent.options.permissions }
        : undefined,
    );
    const connection = new Connection(child, this.installation);
    child.keepAlive(false);
    return { connection, documents: new Documents(connection, definition.languages) };
  }
}

/** A server that is still loading the project answers from the part that it has. */
export async function untilIdle(connection: Connection): Promise<void> {
  while (connection.busy) {
    connection.ended.throwIfAborted();
    await sleep(25);
  }
}
