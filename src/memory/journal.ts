import type { JournalRecord } from "./journal-record.js";
import type { Snapshot } from "./snapshot.js";

/** Everything a run has done and seen. The prompt holds only a part of it, and `recall` searches the rest. */
export interface Journal {
  append(record: JournalRecord): void;
  /** Oldest first. */
  records(): Iterable<JournalRecord>;
  /** A journal that outlives the process is given the state after every step. */
  checkpoint?(snapshot: Snapshot): void;
}

export class MemoryJournal implements Journal {
  private readonly own: JournalRecord[] = [];

  /** `inherited` gives the records that came before this journal's own. */
  constructor(private readonly inherited: () => Iterable<JournalRecord> = () => []) {}

  /** A journal that reads on from the records that `parent` has at `step`, without copying them. */
  static after(parent: Journal, step: number): MemoryJournal {
    if (parent instanceof MemoryJournal) {
      const { inherited, own } = parent;
      const { length } = own;
      return new MemoryJournal(() => [...inherited(), ...own.slice(0, length)]);
    }
    return new MemoryJournal(function* () {
      for (const record of parent.records()) if (record.step <= step) yield record;
    });
  }

  append(record: JournalRecord): void {
    // Intents and outcomes serve to recover from a crash, which this journal would not survive.
    if (record.type !== "intent" && record.type !== "outcome") this.own.push(record);
  }

  *records(): Iterable<JournalRecord> {
    yield* this.inherited();
    yield* this.own;
  }
}

/** What `pick` makes of each record that no rewind has voided. Only what it returns is held in memory. */
export function gather<Found>(journal: Journal, pick: (record: JournalRecord) => Found | undefined): Found[] {
  let found: { step: number; value: Found }[] = [];
  for (const record of journal.records()) {
    const value = record.type === "rewind" ? undefined : pick(record);
    if (value !== undefined) found.push({ step: record.step, value });
    if (record.type === "rewind") found = found.filter(({ step }) => step <= record.step);
  }
  return found.map(({ value }) => value);
}
