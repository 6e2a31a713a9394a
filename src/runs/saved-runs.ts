import { statSync } from "node:fs";
import { join } from "node:path";
import { messageOf, UsageError } from "../errors.js";
import type { Journal } from "../memory/journal.js";
import { namesIn } from "../workspace/folders.js";
import { readRecords } from "./record-file.js";
import { RECORDS, readCheckpoint, SavedRun, STATE } from "./saved-run.js";

export interface RunSummary {
  id: string;
  cwd: string;
  title: string;
  /** ISO 8601. */
  updated: string;
  steps: number;
  cost: number | null;
  answered: boolean;
}

/** The runs in one folder, each a folder of its own with its state and its records. */
export class SavedRuns {
  constructor(readonly folder: string) {}

  /** Nothing is written until the run has something to save. */
  create(cwd: string): SavedRun {
    const day = new Date().toISOString().slice(0, 10).replaceAll("-", "");
    const id = `${day}-${Math.random().toString(36).slice(2, 10).padEnd(8, "0")}`;
    return new SavedRun(id, join(this.folder, id), cwd);
  }

  /** Opens a run by its id, or by the start or end of it, and recovers a step that a crash cut short. */
  open(wanted: string): SavedRun {
    const id = this.find(wanted);
    return SavedRun.resume(id, join(this.folder, id));
  }

  /** A run's records. Reading them changes nothing, and works while another process has the run open. */
  read(wanted: string): RunSummary & Pick<Journal, "records"> {
    const id = this.find(wanted);
    return { ...this.summaryOf(id), records: () => readRecords(join(this.folder, id, RECORDS), 0) };
  }

  private find(wanted: string): string {
    const ids = this.ids();
    const matches = ids.includes(wanted) ? [wanted] : ids.filter((id) => id.startsWith(wanted) || id.endsWith(wanted));
    const [id] = matches;
    if (id === undefined || matches.length > 1 || !wanted) {
      const count = matches.length > 1 ? "More than one" : "No";
      throw new UsageError(`${count} saved run matches "${wanted}". \`jeeves sessions\` lists them.`);
    }
    return id;
  }

  /** The newest first, and only those of the project at `cwd` if it is given. Damaged runs are passed to `warn`. */
  *list(cwd?: string, warn?: (text: string) => void): Generator<RunSummary, undefined> {
    const changed = (id: string): number =>
      statSync(join(this.folder, id, STATE), { throwIfNoEntry: false })?.mtimeMs ?? 0;
    const ids = this.ids().map((id) => ({ id, time: changed(id) }));
    for (const { id } of ids.sort((a, b) => b.time - a.time)) {
      try {
        const summary = this.summaryOf(id);
        if (cwd === undefined || summary.cwd === cwd) yield summary;
      } catch (error) {
        warn?.(messageOf(error));
      }
    }
  }

  private summaryOf(id: string): RunSummary {
    const { state, cwd, title, updated } = readCheckpoint(join(this.folder, id));
    return { id, cwd, title, updated, steps: state.step, cost: state.usage.cost, answered: state.answer !== null };
  }

  private ids(): string[] {
    return namesIn(this.folder).filter((name) => SavedRun.existsIn(join(this.folder, name)));
  }
}
