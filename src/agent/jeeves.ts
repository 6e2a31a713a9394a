import type { CallResult } from "../calls/dispatch.js";
import { messageOf, UsageError } from "../errors.js";
import type { AgentEvent, RunResult, Usage } from "../events/events.js";
import { gather, type Journal, MemoryJournal } from "../memory/journal.js";
import type { Prompt } from "../memory/prompt/layout.js";
import { openSnapshot, type Snapshot } from "../memory/snapshot.js";
import { type RunState, withAddition, withNotice, withRequest } from "../memory/state.js";
import type { Model } from "../models/model.js";
import { today } from "../text/date.js";
import type { Tools } from "../toolkit/registry.js";
import { Workspace } from "../workspace/workspace.js";
import { type AgentParts, assemble } from "./assemble.js";
import type { StepResult } from "./loop.js";
import type { JeevesOptions } from "./options.js";
import { RunLimits } from "./run-limits.js";
import { type ResolvedOptions, resolveSetup, type Setup } from "./setup.js";

export interface Cancellable {
  signal?: AbortSignal;
}

export const STUCK = "The model kept repeating the same actions with the same results. Tell it what to try instead.";

/** An agent that keeps no chat history: each step builds one prompt from its directive and its tools' state. */
export class Jeeves {
  readonly #parts: AgentParts;
  #setup: Setup;
  #limits: RunLimits | undefined;
  /** Settles when the steps asked for so far are over. */
  #turn: Promise<unknown> = Promise.resolve();

  constructor(options: JeevesOptions) {
    this.#setup = resolveSetup(options);
    this.#parts = assemble(this, () => this.#setup);
    for (const tool of options.tools ?? []) this.tools.add(tool);
    if (options.primeDirective) this.primeDirective = options.primeDirective;
  }

  /** Takes steps until the answer, a limit or an interrupt. Called again, it goes on from there. */
  run({ signal }: Cancellable = {}): Promise<RunResult> {
    return this.#run(() => this.respondOnce({ signal }), signal);
  }

  /** Like `run`, but an answer that was already given goes to the check and the reviewers, and stands if they accept it. */
  review({ signal = new AbortController().signal }: Cancellable = {}): Promise<RunResult> {
    return this.#run(() => this.#inTurn(() => this.#parts.loop.reviewAgain(signal)), signal);
  }

  /** Takes one step. An interrupt keeps what was done, and rejects with the signal's reason. */
  respondOnce({ signal = new AbortController().signal }: Cancellable = {}): Promise<StepResult> {
    return this.#inTurn(() => this.#parts.loop.step(signal));
  }

  /** Makes a call as the user, with no approval, once any step under way is over. The model sees it as a step. */
  invoke(tool: string, args: Record<string, unknown> = {}, { signal }: Cancellable = {}): Promise<CallResult> {
    return this.#inTurn(() => this.#parts.loop.userStep(tool, args, signal ?? new AbortController().signal));
  }

  get primeDirective(): string {
    return this.#parts.store.state.directive.current;
  }

  /** Starts a new request. All that was said before stays in the prompt. */
  set primeDirective(text: string) {
    const date = today();
    this.#receive({ text, date }, (state) => withRequest(state, text, date));
  }

  /** Adds to the current request. It reaches the next step, also during a run. */
  steer(text: string): void {
    this.#receive({ text, addition: true }, (state) => withAddition(state, text));
  }

  /** Ends the run after the step under way, with the status `limit` and this reason, unless that step answers. */
  stop(reason: string): void {
    this.#parts.loop.stopReason ??= reason;
  }

  /** Tells the model, in a line, of something that happened outside the run. */
  tell(text: string): void {
    if (typeof text !== "string") throw new UsageError(`What the model is told must be text, not ${typeof text}.`);
    const { store } = this.#parts;
    store.commit(withNotice(store.state, text));
  }

  /** Returns a function that stops the listening. */
  on(listener: (event: AgentEvent) => void): () => void {
    return this.#parts.events.on(listener);
  }

  /** Tells the listeners of an event from outside the loop. What a `child` event says was spent counts as this agent's. */
  emit(event: AgentEvent): void {
    this.#parts.events.emit(event);
  }

  /** The exact prompt that the next step would send, with the tokens in each part. */
  previewPrompt(): Promise<Prompt> {
    return this.#parts.prompter.preview();
  }

  /** Changes options from the next request on. `undefined` brings back a default. */
  configure(changes: Partial<Omit<JeevesOptions, "tools" | "cwd" | "journal" | "primeDirective">>): void {
    this.#setup = resolveSetup({ ...this.options, ...changes });
    // Another endpoint may serve a model of the same name, with another window.
    if (changes.client || changes.model) this.#parts.store.update({ learned: undefined });
  }

  get options(): ResolvedOptions {
    return this.#setup.options;
  }

  get model(): Model {
    return this.#setup.model;
  }

  get tools(): Tools {
    return this.#parts.tools;
  }

  get journal(): Journal {
    return this.#parts.store.journal;
  }

  /** Since the first step, sub-agents included. */
  get usage(): Usage {
    return { ...this.#parts.store.state.usage };
  }

  /** The dollars that the run under way may still spend. */
  get remainingCost(): number {
    return this.#limits?.dollarsLeft ?? this.options.maxCost;
  }

  /** The run as a JSON value. Its size is bounded without `records`, which are what `recall` searches. */
  snapshot({ records = !this.journal.checkpoint }: { records?: boolean } = {}): Snapshot {
    const snapshot = structuredClone(this.#parts.store.snapshot());
    return records ? { ...snapshot, records: gather(this.journal, (record) => record) } : snapshot;
  }

  /** Goes back, or on, to a snapshot of this agent or of another with the same tools. Files are left as they are. */
  restore(snapshot: Snapshot): void {
    const { store, tools, prompter, loop } = this.#parts;
    const { state, records, ...saved } = openSnapshot(snapshot, () => gather(store.journal, (record) => record));
    tools.restore(saved.tools);
    store.append({ type: "rewind", step: records ? -1 : state.step });
    if (records && store.journal instanceof MemoryJournal) store.journal = new MemoryJournal(() => records);
    else for (const record of records ?? []) store.append(record);
    store.commit(structuredClone(state));
    prompter.forgetLastPrompt();
    loop.reset();
  }

  /** An independent agent in the same state, under the same permissions, without this one's listeners. */
  fork({ primeDirective, ...overrides }: Partial<JeevesOptions> = {}): Jeeves {
    const { store, tools } = this.#parts;
    const { state, journal } = store;
    const gate = this.options.permissions;
    const child = new Jeeves({
      ...this.options,
      ...{
        primeDirective: undefined,
        tools: undefined,
        onChunk: undefined,
        onPartialCall: undefined,
        onEvent: undefined,
      },
      journal: MemoryJournal.after(journal, state.step),
      permissions: overrides.cwd === undefined ? gate : gate.within(new Workspace(overrides.cwd)),
      ...overrides,
    });
    child.#parts.store.state = overrides.client || overrides.model ? { ...state, learned: undefined } : state;
    if (overrides.tools) child.#parts.tools.restore(tools.snapshot());
    else child.#parts.tools.inherit(tools);
    if (primeDirective !== undefined) child.primeDirective = primeDirective;
    return child;
  }

  /** Ends the tools' processes and connections. The agent can still be used: they start again when needed. */
  close(): Promise<void> {
    return this.#parts.tools.close();
  }

  async #run(firstStep: () => Promise<Partial<StepResult>>, signal: AbortSignal | undefined): Promise<RunResult> {
    if (this.#limits) throw new UsageError("This agent is already running. Use steer(), or fork() a second one.");
    const limits = new RunLimits(() => this.options);
    const stopCounting = this.on((event) => limits.count(event));
    const end = (ending: Parameters<RunLimits["result"]>[0]): RunResult => {
      const result = limits.result(ending);
      stopCounting();
      this.#limits = undefined;
      this.#parts.events.emit({ type: "run_end", ...result });
      return result;
    };
    this.#limits = limits;
    this.#parts.loop.reset();
    try {
      for (let step = firstStep; !limits.exhausted; step = () => this.respondOnce({ signal })) {
        const { answer, stuck, stopped } = await step();
        if (answer !== undefined) return end({ status: "answered", answer });
        if (stopped !== undefined) return end({ status: "limit", reason: stopped });
        if (stuck) return end({ status: "stuck", reason: STUCK });
      }
      return end({ status: "limit", reason: limits.exhausted });
    } catch (error) {
      if (signal?.aborted) return end({ status: "interrupted", reason: "Interrupted." });
      end({ status: "failed", reason: messageOf(error) });
      throw error;
    }
  }

  #receive(message: { text: string; date?: string; addition?: true }, change: (state: RunState) => RunState): void {
    const { text } = message;
    if (typeof text !== "string") throw new UsageError(`A request must be text, not ${typeof text}.`);
    const { store } = this.#parts;
    store.commit(change(store.state), { type: "request", step: store.state.step, ...message });
    this.#parts.loop.reset();
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => {});
    return result;
  }
}
