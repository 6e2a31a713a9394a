import * as z from "zod";
import type { Journal } from "../memory/journal.js";
import type { JournalRecord } from "../memory/journal-record.js";
import { checkSnapshot, type Snapshot } from "../memory/snapshot.js";
import { parseJson } from "../protocol/call.js";
import { checkStored, VERSION } from "./stored.js";

/** Where one task's progress is kept, as named texts. */
export interface ProgressStore {
  load(): Promise<Record<string, string>>;
  /** Adds or replaces these parts, in order or all at once. */
  save(parts: Record<string, string>): Promise<void>;
}

/** All that it takes to go on with a task on another machine. */
export interface Checkpoint {
  commit: string;
  snapshot: Snapshot;
  /** Base64. */
  patch: string;
}

const CHECKPOINT = z.object({
  version: z.literal(VERSION),
  commit: z.string(),
  snapshot: z.unknown(),
  patch: z.string(),
});

/** A task's journal. The checkpoint is replaced at each step, and each step's records are sent once. */
export class Progress implements Journal {
  /** The last that was saved. */
  latest: Checkpoint | undefined;
  readonly #saved: JournalRecord[] = [];
  #unsaved: JournalRecord[] = [];

  constructor(private readonly store: ProgressStore) {}

  async load(): Promise<Checkpoint | undefined> {
    const parts = await this.store.load();
    if (parts.checkpoint === undefined) return undefined;
    const { commit, patch, ...rest } = checkStored(
      CHECKPOINT,
      parseJson(parts.checkpoint),
      "The task's saved progress",
    );
    const snapshot = checkSnapshot(rest.snapshot);
    for (let step = 1; step <= snapshot.state.step; step++)
      this.#saved.push(...JSON.parse(parts[`step-${step}`] ?? "[]"));
    this.latest = { commit, snapshot, patch };
    return this.latest;
  }

  async save(checkpoint: Checkpoint): Promise<void> {
    await this.store.save({
      [`step-${checkpoint.snapshot.state.step}`]: JSON.stringify(this.#unsaved),
      checkpoint: JSON.stringify({ version: VERSION, ...checkpoint }),
    });
    this.#saved.push(...this.#unsaved);
    this.#unsaved = [];
    this.latest = checkpoint;
  }

  append(record: JournalRecord): void {
    // A step that is cut short is taken again from the checkpoint, files and all, so nothing is recovered from these.
    if (record.type !== "intent" && record.type !== "outcome") this.#unsaved.push(record);
  }

  records(): JournalRecord[] {
    return [...this.#saved, ...this.#unsaved];
  }
}
