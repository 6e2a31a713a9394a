import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { messageOf, ToolError } from "../../src/errors.js";
import { SavedRun } from "../../src/runs/saved-run.js";
import { writePrivateFile } from "../../src/workspace/atomic-write.js";
import { say } from "./words.js";

const DEFINITION = "agent.json";

const FORMAT = z.object({ version: z.literal(1), directive: z.string(), tools: z.array(z.string()).optional() });

export type Definition = Omit<z.output<typeof FORMAT>, "version">;

/** The folders of the agents at work in this process. A run's own lock keeps out only other processes. */
const busy = new Set<string>();

/** A project's named agents. Each is a folder with its definition and, once it has worked, its saved run. */
export class SavedAgents {
  readonly folder: string;

  constructor(
    state: string,
    private readonly project: string,
  ) {
    this.folder = join(state, "agents", createHash("sha256").update(project).digest("hex").slice(0, 16));
  }

  names(): string[] {
    return (existsSync(this.folder) ? readdirSync(this.folder) : []).filter((name) => this.has(name)).sort();
  }

  has(name: string): boolean {
    return existsSync(join(this.folder, name, DEFINITION));
  }

  create(name: string, definition: Definition): void {
    if (this.has(name)) throw new ToolError(say("agent_exists", { name }));
    writePrivateFile(join(this.folder, name, DEFINITION), JSON.stringify({ version: 1, ...definition }));
  }

  read(name: string): Definition {
    this.#require(name);
    const path = join(this.folder, name, DEFINITION);
    try {
      return FORMAT.parse(JSON.parse(readFileSync(path, "utf8")));
    } catch (error) {
      const problem = error instanceof z.ZodError ? say("other_format") : messageOf(error);
      throw new ToolError(say("agent_unreadable", { path, problem }));
    }
  }

  /** Lends out the agent's run, to one borrower at a time. */
  async withRun<Result>(name: string, work: (run: SavedRun) => Promise<Result>): Promise<Result> {
    const folder = this.#idle(name);
    const run = SavedRun.existsIn(folder) ? SavedRun.resume(name, folder) : new SavedRun(name, folder, this.project);
    busy.add(folder);
    try {
      return await work(run);
    } finally {
      busy.delete(folder);
      run.close();
    }
  }

  forget(name: string): void {
    rmSync(this.#idle(name), { recursive: true });
  }

  #idle(name: string): string {
    this.#require(name);
    const folder = join(this.folder, name);
    if (busy.has(folder)) throw new ToolError(say("agent_busy", { name }));
    return folder;
  }

  #require(name: string): void {
    if (!this.has(name)) throw new ToolError(say("no_agent", { name, names: this.names().join(", ") || "none" }));
  }
}
