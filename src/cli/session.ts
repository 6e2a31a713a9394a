import { builtInTools } from "../../tools/index.js";
import { languageServers } from "../../tools/lsp/index.js";
import { type Cancellable, Jeeves } from "../agent/jeeves.js";
import type { JeevesOptions } from "../agent/options.js";
import { owesCheck } from "../checks/check.js";
import { UsageError } from "../errors.js";
import type { RunResult } from "../events/events.js";
import { NO_USAGE } from "../events/usage.js";
import { Hooks } from "../hooks/hooks.js";
import type { InstructionFile } from "../instructions/instruction-reader.js";
import { joinInstructions, readInstructionFiles } from "../instructions/read-instructions.js";
import type { Model } from "../models/model.js";
import type { Approve } from "../permissions/approval.js";
import { Permissions } from "../permissions/decisions/permissions.js";
import { SavedApprovals } from "../permissions/saved-approvals.js";
import type { SavedRun } from "../runs/saved-run.js";
import { directories } from "../settings/directories.js";
import type { Settings } from "../settings/settings.js";
import { Undo } from "../undo/undo.js";
import { Workspace } from "../workspace/workspace.js";
import { agentOptions, permissionOptions } from "./agent-options.js";
import { type CommandRules, guardCommandCalls, withCommandRules } from "./command-rules.js";
import { beginRequest, resumeRequest } from "./history/requests.js";
import { isOpen, openRun } from "./history/runs.js";
import { ChosenModel } from "./models/chosen.js";
import { PlanningStatus } from "./plan/planning-status.js";
import { type Extensions, openExtensions } from "./setup/extensions.js";

const UNCHECKED = "This run's check had not passed, and none is set now. To have it run, give --check again.";

export interface SessionOptions extends Pick<JeevesOptions, "cwd" | "ask" | "onEvent" | "onPartialCall" | "reviewers"> {
  settings: Settings;
  /** A saved run's id, or `true` for the folder's latest. */
  resume?: string | true;
  /** Takes the place of the model that the settings name. */
  model?: Model;
  /** Without it, a call that needs approval is refused. */
  approve?: Approve;
}

/** An agent as the command line runs it: it follows the settings, is saved at every step, and can be undone. */
export class Session {
  readonly agent: Jeeves;
  readonly settings: Settings;
  readonly permissions: Permissions;
  readonly undo: Undo;
  readonly hooks: Hooks;
  instructionFiles: readonly InstructionFile[] = [];
  readonly #model: ChosenModel;
  readonly #stopFollowing: () => void;
  readonly #warned = new Set<string>();
  #stepping = false;
  #usersTurn = false;
  #command: CommandRules | undefined;

  static async open(options: SessionOptions): Promise<Session> {
    const { settings, resume, onEvent } = options;
    const workspace = new Workspace(options.cwd);
    const notify = (level: "info" | "warning", text: string) => onEvent?.({ type: "notice", level, text });
    const extensions = await openExtensions({ settings, workspace, notify });
    if (settings.get("sandbox"))
      await (await import("../permissions/sandbox/sandbox.js")).requireSandbox(workspace.root);
    const run = openRun(workspace.root, resume);
    try {
      const session = new Session(options, workspace, extensions, run);
      for (const warning of [...settings.warnings, ...run.warnings]) session.#warn(warning);
      await resumeRequest(session);
      const keepDays = settings.values.storage.keep_days;
      if (keepDays) (await import("./history/pruning.js")).pruneAtStart(keepDays, (text) => session.#warn(text));
      await session.#readInstructions();
      if (owesCheck(run.snapshot) && !settings.get("check")) session.#warn(UNCHECKED);
      session.hooks.start(session.agent, run.snapshot ? "resume" : "startup");
      return session;
    } catch (error) {
      run.close();
      throw error;
    }
  }

  private constructor(
    { settings, model, approve, ask, onEvent, onPartialCall, reviewers = [] }: SessionOptions,
    readonly workspace: Workspace,
    public extensions: Extensions,
    readonly run: SavedRun,
  ) {
    this.settings = settings;
    this.#model = new ChosenModel(run.id, model);
    const hooks = new Hooks({
      hooks: () => this.extensions.hooks,
      mode: () => settings.get("mode"),
      projectRoot: () => this.extensions.root,
      id: run.id,
      transcript: run.journalPath,
    });
    this.hooks = hooks;
    const saved = new SavedApprovals(workspace);
    this.permissions = new Permissions(
      { ...permissionOptions(settings.values), approve: hooks.announcing(approve) },
      workspace,
      saved,
    );
    this.undo = new Undo({ root: workspace.root, run: run.id, isOpen, onWarning: (text) => this.#warn(text) });
    const tools = [...builtInTools, ...extensions.entries, new PlanningStatus(() => settings.get("mode") === "plan")];
    const fixed = { tools, cwd: workspace.root, permissions: this.permissions, journal: run, onEvent };
    const hooked = {
      ask: hooks.announcing(ask),
      interceptors: [hooks.interceptor],
      reviewers: [...languageServers.reviewers, ...reviewers, hooks.reviewer],
    };
    this.agent = new Jeeves({ ...fixed, ...hooked, onPartialCall, client: this.#model.for(settings.values) });
    this.#configure();
    if (run.snapshot) this.agent.restore(run.snapshot);
    this.#stopFollowing = settings.onChange(() => this.#configure());
  }

  get id(): string {
    return this.run.id;
  }

  /** The answer to the current request, once it has one. */
  get answer(): string | undefined {
    return this.agent.snapshot().state.answer ?? undefined;
  }

  get unfinished(): boolean {
    return this.agent.primeDirective !== "" && this.answer === undefined;
  }

  /** While this is on, a run stops at a limit of one step. */
  get stepping(): boolean {
    return this.#stepping;
  }

  set stepping(on: boolean) {
    this.#stepping = on;
    this.#configure();
  }

  /** Starts a new request, with the files in `open` opened first, and runs it. */
  async request(text: string, { signal, open = [] }: Cancellable & { open?: string[] } = {}): Promise<RunResult> {
    this.#assertReady();
    await this.hooks.beforeRun(this.agent, text, signal);
    if (this.agent.primeDirective) await this.#readInstructions();
    beginRequest(this, text, (warning) => this.#warn(warning));
    if (this.settings.values.undo.enabled && this.permissions.mode !== "plan") this.undo.prepare();
    await this.openFiles(open, { signal });
    return this.agent.run({ signal });
  }

  /** Goes on with the current request. One that is finished gives its answer again, once any check has passed. */
  async proceed({ signal }: Cancellable = {}): Promise<RunResult> {
    if (!this.agent.primeDirective) throw new UsageError("This run has no request to go on with. Give it a task.");
    this.#assertReady();
    await this.hooks.beforeRun(this.agent, undefined, signal);
    const { answer } = this;
    if (answer === undefined) return this.agent.run({ signal });
    if (this.agent.options.check) return this.agent.review({ signal });
    const result: RunResult = { status: "answered", answer, steps: 0, usage: NO_USAGE };
    this.agent.emit({ type: "run_end", ...result });
    return result;
  }

  /** The user names these files, so they need no approval. During a run, they open after the step under way. */
  async openFiles(names: readonly string[], options?: Cancellable): Promise<void> {
    await Promise.all(names.map((name) => this.agent.invoke("read_file", { name }, options)));
  }

  /**
   * For the user's own calls, between runs. The mode and the profile limit the model, so they are lifted; `disallowed`
   * stands. What the calls change is not Jeeves's to undo.
   */
  async asUser(calls: () => Promise<void>): Promise<void> {
    this.#usersTurn = true;
    try {
      this.#configure();
      await calls();
    } finally {
      this.#usersTurn = false;
      this.#configure();
    }
  }

  /** For the work of a Markdown command. Nothing is lifted for the calls that it makes as the user. */
  async underCommand<Result>(rules: CommandRules, work: () => Promise<Result>): Promise<Result> {
    this.#command = rules;
    try {
      this.#configure();
      return await work();
    } finally {
      this.#command = undefined;
      this.#configure();
    }
  }

  async close(): Promise<void> {
    this.#stopFollowing();
    await Promise.all([this.hooks.close(this.agent), this.agent.close()]);
    this.undo.close();
    this.run.close();
  }

  #configure(): void {
    const { values } = this.settings;
    const client = this.#model.for(values);
    const command = this.#command;
    const lifted = this.#usersTurn && !command;
    const permissions = permissionOptions(lifted ? { ...values, mode: "default", profile: "full" } : values);
    this.permissions.update(command ? withCommandRules(permissions, command) : permissions);
    const guard = command ? [guardCommandCalls] : [];
    const undo = values.undo.enabled && !this.#usersTurn ? [this.undo.middleware] : [];
    this.agent.configure({
      ...agentOptions(values),
      middleware: [...guard, this.hooks.middleware, ...undo, ...languageServers.middleware],
      ...(client !== this.agent.options.client && { client }),
      ...(this.#stepping && { maxSteps: 1 }),
    });
  }

  /** A session opens with bad or missing settings, so that they can be fixed from inside it. It does not run. */
  #assertReady(): void {
    this.settings.assertValid();
    if (this.#model.problem) throw this.#model.problem;
  }

  async #readInstructions(): Promise<void> {
    this.instructionFiles = await readInstructionFiles({
      cwd: this.workspace.root,
      config: directories().config,
      mayRead: (path) => this.permissions.mayRead(path),
      warn: (text) => this.#warn(text),
    });
    this.agent.configure({ instructions: joinInstructions(this.instructionFiles) });
  }

  #warn(text: string): void {
    if (!this.#warned.has(text)) this.agent.emit({ type: "notice", level: "warning", text });
    this.#warned.add(text);
  }
}
