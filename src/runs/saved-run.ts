import { existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { JeevesError, messageOf } from "../errors.js";
import { gather, type Journal } from "../memory/journal.js";
import type { JournalRecord } from "../memory/journal-record.js";
import { checkSnapshot, openSnapshot, type Snapshot } from "../memory/snapshot.js";
import { withPendingRead, withStep } from "../memory/state.js";
import { oneLine } from "../text/shorten.js";
import { appendRecord, readRecords } from "./record-file.js";
import { unfinishedStep } from "./recover.js";
import { lockRun } from "./run-lock.js";
import { ValueFile } from "./value-file.js";

export const STATE = "state.jsonl";
export const RECORDS = "records.jsonl";
const LONGEST_RECOVERED_RESULT = 2000;

/** The content of state.jsonl: a snapshot, whose `version` is the format's, and where it stands. */
interface Checkpoint extends Snapshot {
  cwd: string;
  /** The first request, on one line. */
  title: string;
  updated: string;
  /** Where in records.jsonl the next step's records start. */
  recorded: number;
}

/** One run on disk. Pass it to an agent as its `journal`, and restore the agent from its `snapshot` if it has one. */
export class SavedRun implements Journal {
  /** The state in which the run was opened, or to which it last jumped. */
  snapshot: Snapshot | undefined;
  /** What the user should know about how it was opened. */
  readonly warnings: string[] = [];
  readonly journalPath: string;
  /** The first request, on one line. */
  title = "";
  /** Where in the journal the last message of the user's starts, if this process wrote it. */
  lastMessageOffset: number | undefined;
  private readonly state: ValueFile;
  private recorded = 0;
  private unlock: (() => void) | undefined;

  constructor(
    readonly id: string,
    readonly folder: string,
    readonly cwd: string,
  ) {
    this.state = new ValueFile(join(folder, STATE));
    this.journalPath = join(folder, RECORDS);
  }

  static existsIn(folder: string): boolean {
    return existsSync(join(folder, STATE));
  }

  static resume(id: string, folder: string): SavedRun {
    const { cwd, title, recorded, updated: _, ...saved } = readCheckpoint(folder);
    const run = new SavedRun(id, folder, cwd);
    const snapshot = openSnapshot(saved, () => gather(run, (record) => record));
    run.claim();
    Object.assign(run, { title, recorded, snapshot });
    run.recover(snapshot);
    return run;
  }

  append(record: JournalRecord): void {
    this.claim();
    const { start, end } = appendRecord(this.journalPath, record);
    if (record.type === "request") this.lastMessageOffset = start;
    // A message from the user saves the state in the middle of a step, whose changes must still be found after a crash.
    if (record.type === "step" || record.type === "rewind") this.recorded = end;
  }

  records(): Iterable<JournalRecord> {
    return readRecords(this.journalPath, 0);
  }

  checkpoint(snapshot: Snapshot): void {
    this.claim();
    const { step, directive } = snapshot.state;
    if (!this.title || (step === 0 && directive.current)) this.title = oneLine(directive.current, 100);
    const { cwd, title, recorded } = this;
    // The run's state is never changed in place, but a tool's may be.
    const tools = JSON.parse(JSON.stringify(snapshot.tools));
    const checkpoint: Checkpoint = { ...snapshot, tools, cwd, title, recorded, updated: new Date().toISOString() };
    this.state.save(checkpoint);
  }

  /** Saves a state, in any format, that does not follow from the last one. The journal must already fit it. */
  jumpTo(saved: Snapshot): void {
    const snapshot = openSnapshot(saved, () => gather(this, (record) => record));
    this.append({ type: "rewind", step: snapshot.state.step });
    this.checkpoint(snapshot);
    this.snapshot = snapshot;
    this.lastMessageOffset = undefined;
  }

  /** Lets another process open the run. */
  close(): void {
    this.unlock?.();
    this.unlock = undefined;
  }

  private claim(): void {
    if (this.unlock) return;
    mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    this.unlock = lockRun(this.folder, this.id);
  }

  private recover(snapshot: Snapshot): void {
    const torn = (): void => void this.warnings.push(`A half-written record of run ${this.id} was skipped.`);
    const tail = readRecords(this.journalPath, this.recorded, torn);
    const step = unfinishedStep(snapshot.state.step + 1, tail);
    if (!step) return;
    // The step's prompt had the pending messages, so they go before it.
    this.snapshot = {
      ...snapshot,
      state: withStep(withPendingRead(snapshot.state), step, { limit: LONGEST_RECOVERED_RESULT, canRecall: true }),
    };
    this.append({ type: "rewind", step: snapshot.state.step });
    this.append({ type: "step", step: step.number, whole: step });
    this.checkpoint(this.snapshot);
    const unknown = step.calls.find(({ status }) => status === "unknown");
    const doubt = unknown
      ? ` Its ${unknown.tool} call may or may not have taken effect, and the model is told so.`
      : "";
    this.warnings.push(`Step ${step.number} was cut short.${doubt}`);
  }
}

export function readCheckpoint(folder: string): Checkpoint {
  const path = join(folder, STATE);
  try {
    return checkSnapshot(new ValueFile(path).read()) as Checkpoint;
  } catch (error) {
    throw new JeevesError(`${path} cannot be opened, and was left as it is. ${messageOf(error)}`);
  }
}
