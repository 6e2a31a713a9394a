import { messageOf } from "../errors.js";
import { diskProblem } from "../workspace/disk-problem.js";
import type { Journal } from "./journal.js";
import type { JournalRecord } from "./journal-record.js";
import { SNAPSHOT_VERSION, type Snapshot, type ToolsSnapshot } from "./snapshot.js";
import { firstState, type RunState } from "./state.js";

/** Holds a run's current state and writes to its journal. A journal that fails does not stop the run. */
export class Store {
  state = firstState();

  constructor(
    public journal: Journal,
    private readonly toolsSnapshot: () => ToolsSnapshot,
    private readonly warn: (text: string) => void,
  ) {}

  update(changes: Partial<RunState>): void {
    this.state = { ...this.state, ...changes };
  }

  /** Moves on to `state`, and saves it with the record of what led there. */
  commit(state: RunState, record?: JournalRecord): void {
    this.state = state;
    if (record) this.append(record);
    this.save();
  }

  readonly append = (record: JournalRecord): void => {
    this.tryWrite(() => this.journal.append(record));
  };

  save(): void {
    this.tryWrite(() => this.journal.checkpoint?.(this.snapshot()));
  }

  snapshot(): Snapshot {
    return { version: SNAPSHOT_VERSION, state: this.state, tools: this.toolsSnapshot() };
  }

  private tryWrite(write: () => void): void {
    try {
      write();
    } catch (error) {
      const cause = diskProblem(error) ?? messageOf(error).replace(/, \w+ '.*/s, "");
      this.warn(`The run goes on, but it could not be saved: ${cause}`);
    }
  }
}
