import { existsSync } from "node:fs";
import type { PermittedCall } from "../../../src/calls/middleware.js";
import { effectsOf } from "../../../src/permissions/commands/effects.js";
import type { Access } from "../../../src/permissions/gate.js";
import type { AgentContext } from "../../../src/toolkit/tool.js";
import type { LanguageServer } from "../servers/language-server.js";
import { ServerPool } from "../servers/pool.js";
import { readSource } from "../servers/sources.js";
import { Analysis } from "./analysis.js";
import { LiveFindings } from "./live-findings.js";
import type { Problem } from "./new-errors.js";
import { type Change, ProjectChanges } from "./project-changes.js";
import { statusOf } from "./status.js";

/** A command that changes more source files has switched branches or generated them. Their errors count as old. */
const MAX_EDITS = 100;

/** For each file that has new errors, by its name in the project, the errors that it had before. */
export type SavedBaselines = Record<string, readonly Problem[]>;

/** Follows what an agent's calls change, and has the language servers check it. */
export class Tracker {
  readonly #pool: ServerPool;
  readonly #project: ProjectChanges;
  readonly #live = new Map<LanguageServer, LiveFindings>();
  readonly #warned = new Set<LanguageServer>();
  #request: string;

  constructor(
    private readonly context: AgentContext,
    public saved: SavedBaselines = {},
  ) {
    this.#pool = ServerPool.of(context);
    this.#project = new ProjectChanges(
      context.workspace.root,
      (path) => this.#pool.isSource(path) && context.mayRead(path),
    );
    this.#request = context.agent.primeDirective;
    for (const [name, baseline] of Object.entries(saved)) {
      const path = context.workspace.resolve(name);
      this.#liveFor(path)?.analysis.resume(path, baseline);
    }
  }

  /** Call it before a change, and the function that it returns after. */
  async watch({ tool, accesses }: PermittedCall): Promise<() => Promise<void>> {
    const named = accesses.flatMap((access) =>
      access.kind === "write" ? this.context.workspace.realPath(access.path) : [],
    );
    if (tool.effect !== "execute" && named.length > 0) {
      const changes = named.map((path) => ({ path, created: !existsSync(path), before: readSource(path) }));
      return async () => this.#noteEdits(changes);
    }
    if (accesses.length > 0 && accesses.every(onlyReads)) return async () => {};
    this.#noteChanges(await this.#project.take());
    return async () => {
      this.#noteEdits(await this.#project.take());
      for (const live of this.#live.values()) live.noteNewModules();
    };
  }

  async status(): Promise<string> {
    this.#beginRequest();
    const all = [...this.#live.values()];
    if (all.length > 0) this.#noteChanges(await this.#project.take());
    return (await Promise.all(all.map((live) => this.#statusOf(live)))).filter(Boolean).join("\n");
  }

  /** Whether there are new errors that came too late for the last prompt. */
  async hasUnseenErrors(): Promise<boolean> {
    const lagging = [...this.#live.values()].filter((live) => live.lagging);
    const outcomes = await Promise.all(lagging.map((live) => live.current(this.#pool.waitMs, true)));
    return outcomes.some((outcome) => outcome && "findings" in outcome && outcome.findings.newErrors.size > 0);
  }

  close(): Promise<void> {
    return this.#pool.close();
  }

  async #statusOf(live: LiveFindings): Promise<string> {
    const { agent, workspace } = this.context;
    const { server, analysis } = live;
    const outcome = await live.current(this.#pool.waitMs);
    if (outcome && "findings" in outcome) {
      for (const [path, baseline] of analysis.baselines) {
        if (outcome.findings.newErrors.has(path)) this.saved[workspace.display(path)] = baseline;
        else delete this.saved[workspace.display(path)];
      }
    } else if (outcome && !this.#warned.has(server)) {
      this.#warned.add(server);
      agent.emit({
        type: "notice",
        level: "warning",
        text: `The ${server.name} language server failed. ${outcome.failure}`,
      });
    }
    return statusOf(server.name, outcome, workspace);
  }

  /** What the user broke between two requests is not the model's doing. Errors that it left stay in view. */
  #beginRequest(): void {
    const request = this.context.agent.primeDirective;
    if (request === this.#request) return;
    this.#request = request;
    for (const [server, live] of this.#live) if (live.wasClean) this.#live.delete(server);
  }

  #noteEdits(changes: readonly Change[]): void {
    this.#noteChanges(changes);
    const sources = changes.filter(({ path }) => this.#pool.isSource(path));
    if (sources.length > MAX_EDITS) {
      this.#live.clear();
      this.saved = {};
      return;
    }
    for (const { path, created, before } of sources) {
      const isKnown = created || before !== undefined;
      if (isKnown && before !== readSource(path)) this.#liveFor(path)?.analysis.noteEdit(path, before);
    }
  }

  #noteChanges(changes: readonly Change[]): void {
    if (changes.length === 0) return;
    for (const server of this.#pool.servers) for (const { path, created } of changes) server.noteChange(path, created);
    for (const live of this.#live.values()) {
      if (changes.some(({ created }) => created)) live.noteNewModules();
      live.invalidate();
    }
  }

  #liveFor(path: string): LiveFindings | undefined {
    const { mayRead } = this.context;
    const server = mayRead(path) ? this.#pool.serverFor(path) : undefined;
    if (server && !this.#live.has(server))
      this.#live.set(server, new LiveFindings(server, new Analysis(server, mayRead)));
    return server && this.#live.get(server);
  }
}

function onlyReads(access: Access): boolean {
  return access.kind === "command" && effectsOf(access.command, access.cwd).readOnly;
}
