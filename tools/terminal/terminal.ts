import * as z from "zod";
import { ToolError } from "../../src/errors.js";
import type { Access } from "../../src/permissions/gate.js";
import { oneLine } from "../../src/text/shorten.js";
import { type AgentContext, Tool, type ToolContext, type ToolResult } from "../../src/toolkit/tool.js";
import { Job } from "./jobs/job.js";
import { Jobs } from "./jobs/jobs.js";
import { isSandboxed, Session } from "./jobs/session.js";
import { type Wait, watch } from "./jobs/watch.js";
import { usesPipes } from "./pty/open-pty.js";
import { report, reportPage } from "./report.js";
import { keystrokes, parameters, requestOf, type TerminalArguments } from "./request.js";
import { waited } from "./waiting.js";
import { withheldKeysNote } from "./withheld-keys.js";
import { say } from "./words.js";

const COMMAND_SECONDS = 30;
const JOB_SECONDS = 10;

/** Never the variables: they may be secret. */
const savedState = z.object({ root: z.string(), cwd: z.string(), lastId: z.number() });
export type TerminalState = z.infer<typeof savedState>;

/** Runs shell commands on a pty. One that outlasts its wait becomes a job, which can be read, typed into and killed. */
export class TerminalTool extends Tool<TerminalArguments> {
  readonly stopToken = "</terminal>";
  override readonly parameters = parameters;
  readonly #jobs = new Jobs();
  #session: Session | undefined;
  #restored = false;
  /** The status lines that depend on the agent, which `statusPrompt` cannot see. */
  #surroundings: string[] = [];

  get systemDescription(): string {
    return say("description");
  }

  override get statusPrompt(): string {
    return [...this.#surroundings, ...(this.#restored ? [say("status-restored")] : []), ...this.#jobs.status].join(
      "\n",
    );
  }

  override views(context: AgentContext): [] {
    const session = this.#sessionFor(context);
    const shell = session.shell(context).name;
    const directory = context.workspace.display(session.carried.cwd);
    this.#surroundings = [
      shell === "bash" ? [] : say("status-shell", { shell }),
      usesPipes() ? say("status-pipes") : [],
      isSandboxed(context) ? say("status-sandbox") : [],
      directory === "." ? [] : say("status-directory", { directory: oneLine(directory, 300) }),
    ].flat();
    return [];
  }

  override access(args: TerminalArguments, context: ToolContext): Access[] {
    const request = requestOf(args);
    if (request.kind === "run") {
      return [{ kind: "command", command: request.command, cwd: this.#sessionFor(context).settleDirectory() }];
    }
    if (request.kind !== "type") return [];
    const job = this.#jobs.find(request.id);
    const description = `Type into job ${this.#jobs.idOf(job)} (${oneLine(job.command, 80)})`;
    return [{ kind: "action", description, detail: request.input || "[enter]", everyTime: true }];
  }

  async execute(args: TerminalArguments, context: ToolContext): Promise<ToolResult> {
    const request = requestOf(args);
    if (request.kind === "run") return this.#run(request.command, request.seconds ?? COMMAND_SECONDS, context);
    const job = this.#jobs.find(request.id);
    if (request.kind === "kill") {
      const pause = job.live ? "killed" : "exit";
      await job.kill();
      return { ...(await report(job, pause, this.#jobs, context.room)), failed: false };
    }
    if (request.kind === "type") {
      if (!job.live) throw new ToolError(say("not-running", { id: this.#jobs.idOf(job) }));
      job.type(keystrokes(request.input));
    } else if (request.offset !== undefined) {
      return reportPage(job, request.offset, this.#jobs, context.room);
    }
    const { seconds } = request;
    return this.#follow(job, { seconds: seconds ?? JOB_SECONDS, untilNews: seconds === undefined }, context);
  }

  override snapshot(): TerminalState | undefined {
    const session = this.#session;
    return session && { root: session.root, cwd: session.carried.cwd, lastId: this.#jobs.lastId };
  }

  override restore(snapshot: unknown): void {
    void this.close();
    const { data } = savedState.safeParse(snapshot);
    this.#session = data && new Session(data.root, { cwd: data.cwd, variables: undefined });
    this.#jobs.lastId = data?.lastId ?? 0;
    this.#restored = this.#jobs.lastId > 0;
  }

  override fork(): TerminalTool {
    const copy = new TerminalTool({ dependencies: this.dependencies });
    copy.#session = this.#session && new Session(this.#session.root, this.#session.carried);
    copy.#jobs.lastId = this.#jobs.lastId;
    return copy;
  }

  override async close(): Promise<void> {
    const session = this.#session;
    await this.#jobs.close();
    session?.close();
  }

  async #run(command: string, seconds: number, context: ToolContext): Promise<ToolResult> {
    const job = new Job(command);
    await this.#jobs.add(job);
    const startedAt = performance.now();
    try {
      await this.#sessionFor(context).start(job, context);
    } catch (error) {
      await this.#jobs.retire(job);
      throw error;
    }
    this.#restored = false;
    const result = await this.#follow(job, { seconds }, context);
    return waited(command, performance.now() - startedAt) ? { ...result, waiting: true } : result;
  }

  async #follow(job: Job, wait: Wait, context: ToolContext): Promise<ToolResult> {
    const pause = await watch(job, wait, context);
    if (pause === "interrupt") this.#jobs.abandon(job);
    const result = await report(job, pause, this.#jobs, context.room);
    const note = withheldKeysNote(job.command, result, context.environment);
    return note ? { ...result, text: `${result.text}\n${note}` } : result;
  }

  /** A fork or a restored run that works in another folder starts afresh there. */
  #sessionFor({ workspace }: AgentContext): Session {
    if (this.#session?.root === workspace.root) return this.#session;
    this.#session?.close();
    this.#session = new Session(workspace.root);
    return this.#session;
  }
}
