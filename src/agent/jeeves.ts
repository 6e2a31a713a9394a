import type { CallResult } from "../calls/dispatch.js";
import { messageOf, UsageError } from "../errors.js";
import type { AgentEvent, RunResult, Usage } from "../events/events.js";
import type { Prompt } from "../memory/compose.js";
import { gather, type Journal, MemoryJournal } from "../memory/journal.js";
import { checkSnapshot, type Snapshot } from "../memory/snapshot.js";
import { withAddition, withNotice, withRequest } from "../memory/state.js";
import type { Model } from "../models/model.js";
import type { Tools } from "../toolkit/registry.js";
import { Workspace } from "../workspace/workspace.js";
import { Allowance } from "./allowance.js";
import { Loop, type StepResult } from "./loop.js";
import type { JeevesOptions } from "./options.js";
import { Runtime } from "./runtime.js";
import { type ResolvedOptions, resolveSetup } from "./setup.js";

export interface Cancellable {
  signal?: AbortSignal;
}

export const STUCK = "The model kept repeating the same actions with the same results. Tell it what to try instead.";

/** An agent that keeps no chat history: each step builds one prompt from its directive and its tools' state. */
export class Jeeves {
  readonly #runtime: Runtime;
  readonly #loop: Loop;
  #allowance: Allowance | undefined;
  /** Settles when the steps asked for so far are over. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(options: JeevesOptions) {
    this.#runtime = new Runtime(this, resolveSetup(options));
    this.#loop = new Loop(this.#runtime);
    for (const tool of options.tools ?? []) this.tools.add(tool);
    if (options.primeDirective) this.primeDirective = options.primeDirective;
  }

  /** Takes steps until the answer, a limit or an interrupt. Called again, it goes on from there. */
  async run({ signal }: Cancellable = {}): Promise<RunResult> {
    if (this.#allowance) throw new UsageError("This agent is already running. Use steer(), or fork() a second one.");
    const allowance = new Allowance(() => this.options);
    const stopCounting = this.on((event) => allowance.count(event));
    const end = (ending: Parameters<Allowance["result"]>[0]): RunResult => {
      const result = allowance.result(ending);
      stopCounting();
      this.#allowance = undefined;
      this.#runtime.emit({ type: "run_end", ...result });
      return result;
    };
    this.#allowance = allowance;
    this.#loop.detector.reset();
    try {
      while (!allowance.exhausted) {
        const { answer, stuck } = await this.respondOnce({ signal });
        if (answer !== undefined) return end({ status: "answered", answer });
        if (stuck) return end({ status: "stuck", reason: STUCK });
      }
      return end({ status: "limit", reason: allowance.exhausted });
    } catch (error) {
      if (signal?.aborted) return end({ status: "interrupted", reason: "Interrupted." });
      end({ status: "failed", reason: messageOf(error) });
      throw error;
    }
  }

  /** Takes one step. An interrupt keeps what was done, and rejects with the signal's reason. */
  respondOnce({ signal = new AbortController().signal }: Cancellable = {}): Promise<StepResult> {
    return this.#inTurn(() => this.#loop.step(signal));
  }

  /** Makes a call as the user, with no approval, once any step under way is over. The model sees it as a step. */
  invoke(tool: string, args: Record<string, unknown> = {}, { signal }: Cancellable = {}): Promise<CallResult> {
    return this.#inTurn(() => this.#loop.userStep(tool, args, signal ?? new AbortController().signal));
  }

  get primeDirective(): string {
    return this.#runtime.state.directive.current;
  }

  /** Starts a new request. Earlier requests and the last answer stay in the prompt, in brief. */
  set primeDirective(text: string) {
    this.#hear(text, withRequest);
  }

  /** Adds to the current request. It reaches the next step, also during a run. */
  steer(text: string): void {
    this.#hear(text, withAddition);
  }

  /** Tells the model, in a line, of something that happened outside the run. */
  tell(text: string): void {
    this.#runtime.state = withNotice(this.#runtime.state, text);
    this.#runtime.save();
  }

  /** Returns a function that stops the listening. */
  on(listener: (event: AgentEvent) => void): () => void {
    this.#runtime.listeners.add(listener);
    return () => void this.#runtime.listeners.delete(listener);
  }

  /** Tells the listeners of an event from outside the loop. What a `child` event says was spent counts as this agent's. */
  emit(event: AgentEvent): void {
    this.#runtime.emit(event);
  }

  /** The exact prompt that the next step would send, with the tokens in each part. */
  previewPrompt(): Promise<Prompt> {
    return this.#runtime.prompter.preview();
  }

  /** Changes options from the next request on. `undefined` brings back a default. */
  configure(changes: Partial<Omit<JeevesOptions, "tools" | "cwd" | "journal" | "primeDirective">>): void {
    this.#runtime.setup = resolveSetup({ ...this.options, ...changes });
    if (changes.client || changes.model) this.#runtime.prompter.forgetModel();
  }

  get options(): ResolvedOptions {
    return this.#runtime.setup.options;
  }

  get model(): Model {
    return this.#runtime.setup.model;
  }

  get tools(): Tools {
    return this.#runtime.tools;
  }

  get journal(): Journal {
    return this.#runtime.journal;
  }

  /** Since the first step, sub-agents included. */
  get usage(): Usage {
    return { ...this.#runtime.state.usage };
  }

  /** The dollars that the run under way may still spend. */
  get remainingCost(): number {
    return this.#allowance?.dollarsLeft ?? this.options.maxCost;
  }

  /** The run as a JSON value. Its size is bounded without `records`, which are what `recall` searches. */
  snapshot({ records = !this.journal.checkpoint }: { records?: boolean } = {}): Snapshot {
    const snapshot = structuredClone(this.#runtime.snapshot());
    return records ? { ...snapshot, records: gather(this.journal, (record) => record) } : snapshot;
  }

  /** Goes back, or on, to a snapshot of this agent or of another with the same tools. Files are left as they are. */
  restore(snapshot: Snapshot): void {
    const runtime = this.#runtime;
    const { state, tools, records } = checkSnapshot(snapshot);
    runtime.tools.restore(tools);
    runtime.state = structuredClone(state);
    runtime.record({ type: "rewind", step: records ? -1 : state.step });
    if (records && runtime.journal instanceof MemoryJournal) runtime.journal = new MemoryJournal(() => records);
    else for (const record of records ?? []) runtime.record(record);
    runtime.save();
  }

  /** An independent agent in the same state, under the same permissions, without this one's listeners. */
  fork({ primeDirective, ...overrides }: Partial<JeevesOptions> = {}): Jeeves {
    const { state, tools, journal } = this.#runtime;
    const gate = this.options.permissions;
    const child = new Jeeves({
      ...this.options,
      ...{ primeDirective: undefined, tools: undefined, onChunk: undefined, onEvent: undefined },
      journal: MemoryJournal.after(journal, state.step),
      permissions: overrides.cwd === undefined ? gate : gate.within(new Workspace(overrides.cwd)),
      ...overrides,
    });
    child.#runtime.state = state;
    if (overrides.tools) child.#runtime.tools.restore(tools.snapshot());
    else child.#runtime.tools.inherit(tools);
    if (primeDirective !== undefined) child.primeDirective = primeDirective;
    return child;
  }

  /** Ends the tools' processes and connections. The agent can still be used: they start again when needed. */
  close(): Promise<void> {
    return this.#runtime.tools.close();
  }

  #hear(text: string, change: typeof withRequest): void {
    if (typeof text !== "string") throw new UsageError(`A request must be text, not ${typeof text}.`);
    const runtime = this.#runtime;
    runtime.state = change(runtime.state, text);
    runtime.record({ type: "request", step: runtime.state.step, text });
    runtime.save();
    this.#loop.detector.reset();
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => {});
    return result;
  }
}
