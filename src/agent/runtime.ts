import { messageOf } from "../errors.js";
import type { AgentEvent, Usage } from "../events/events.js";
import { addUsage, spentIn } from "../events/usage.js";
import { type Journal, type JournalRecord, MemoryJournal } from "../memory/journal.js";
import { SNAPSHOT_VERSION, type Snapshot } from "../memory/snapshot.js";
import { firstState, withStep } from "../memory/state.js";
import type { Step } from "../memory/step.js";
import { Registry } from "../toolkit/registry.js";
import type { AgentContext } from "../toolkit/tool.js";
import type { Jeeves } from "./jeeves.js";
import { Prompter } from "./prompter.js";
import type { Setup } from "./setup.js";

/** What the parts of one agent share: its state, its tools, its journal and its listeners. */
export class Runtime {
  state = firstState();
  journal: Journal;
  readonly tools: Registry = new Registry(this);
  readonly prompter: Prompter = new Prompter(this);
  readonly listeners = new Set<(event: AgentEvent) => void>();
  private readonly warned = new Set<string>();

  constructor(
    private readonly agent: Jeeves,
    public setup: Setup,
  ) {
    this.journal = setup.options.journal ?? new MemoryJournal();
  }

  emit(event: AgentEvent): void {
    const spent = spentIn(event);
    if (spent) this.state = { ...this.state, usage: addUsage(this.state.usage, spent) };
    const { onChunk, onEvent } = this.setup.options;
    if (event.type === "text") onChunk?.(event.text);
    onEvent?.(event);
    for (const listener of this.listeners) listener(event);
  }

  spend(usage: Usage): void {
    this.emit({ type: "usage", usage, total: addUsage(this.state.usage, usage) });
  }

  /** Says each thing once. */
  warn(text: string): void {
    if (this.warned.has(text)) return;
    this.warned.add(text);
    this.emit({ type: "notice", level: "warning", text });
  }

  /** A toolbox's settings and then its tool's. */
  settingsFor(...names: string[]): Readonly<Record<string, unknown>> {
    const { toolSettings = {} } = this.setup.options;
    return Object.assign({}, ...names.map((name) => (Object.hasOwn(toolSettings, name) ? toolSettings[name] : {})));
  }

  contextFor(...names: string[]): AgentContext {
    const { workspace, environment, options } = this.setup;
    return {
      agent: this.agent,
      workspace,
      environment,
      step: this.state.step + 1,
      room: this.prompter.room,
      settings: this.settingsFor(...names),
      shared: (key, initial) => this.tools.states.shared(key, initial),
      mayRead: (path) => options.permissions.mayRead(path),
    };
  }

  /** Makes a step part of the run, and saves the run. */
  remember(whole: Step): void {
    const calls = whole.calls.map(({ tool, args, status, text, shownInView }) => ({
      ...{ tool, args, status, text },
      ...(shownInView && { shownInView }),
    }));
    const step = { ...whole, calls };
    this.state = withStep(this.state, step, this.prompter.room, this.prompter.canRecall);
    this.record({ type: "step", step: step.number, whole: step });
    this.save();
  }

  record(record: JournalRecord): void {
    this.despiteDisk(() => this.journal.append(record));
  }

  save(): void {
    this.despiteDisk(() => this.journal.checkpoint?.(this.snapshot()));
  }

  snapshot(): Snapshot {
    return { version: SNAPSHOT_VERSION, state: this.state, tools: this.tools.snapshot() };
  }

  private despiteDisk(write: () => void): void {
    try {
      write();
    } catch (error) {
      this.warn(`The run goes on, but it could not be saved: ${messageOf(error).replace(/, \w+ '.*/s, "")}`);
    }
  }
}
