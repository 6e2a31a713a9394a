import { dirname, extname } from "node:path";
import { trustedFolders } from "../../../src/permissions/trust.js";
import type { AgentContext } from "../../../src/toolkit/tool.js";
import { foldersInRepository, isWithin } from "../../../src/workspace/workspace.js";
import { lspSettings, type ServerDefinition } from "./definitions.js";
import { LanguageServer } from "./language-server.js";
import { locate, type SearchArea } from "./locate.js";

const pools = new WeakMap<object, ServerPool>();

/** An agent's language servers, which its diagnostics and its navigation tools share. */
export class ServerPool {
  readonly waitMs: number;
  readonly #definitions: readonly ServerDefinition[];
  readonly #area: SearchArea;
  readonly #servers = new Map<string, LanguageServer>();

  static of(context: AgentContext): ServerPool {
    const pool = pools.get(context.agent) ?? new ServerPool(context);
    pools.set(context.agent, pool);
    return pool;
  }

  private constructor(private readonly context: AgentContext) {
    const { servers, waitMs } = lspSettings(context.agent.options.toolSettings?.lsp);
    this.#definitions = servers;
    this.waitMs = waitMs;
    const { root } = context.workspace;
    const top = trustedFolders(context.workspace).at(-1) ?? root;
    this.#area = {
      root,
      above: foldersInRepository(root).filter((folder) => folder !== root && isWithin(top, folder)),
    };
  }

  get servers(): LanguageServer[] {
    return [...this.#servers.values()];
  }

  /** Whether a server would serve this kind of file, if it is installed. */
  isSource(path: string): boolean {
    return this.#definitionsFor(path).length > 0;
  }

  /** The installed server for a file of the project. It is not started. */
  serverFor(path: string): LanguageServer | undefined {
    const { workspace, environment } = this.context;
    if (!workspace.contains(path)) return undefined;
    for (const definition of this.#definitionsFor(path)) {
      const installation = locate(definition, dirname(path), this.#area, environment);
      if (!installation) continue;
      const key = `${definition.name} ${installation.root}`;
      if (!this.#servers.has(key)) this.#servers.set(key, new LanguageServer(installation, this.context));
      return this.#servers.get(key);
    }
    return undefined;
  }

  async close(): Promise<void> {
    await Promise.all(this.servers.map((server) => server.close()));
  }

  #definitionsFor(path: string): ServerDefinition[] {
    return this.#definitions.filter(({ languages }) => Object.hasOwn(languages, extname(path)));
  }
}
