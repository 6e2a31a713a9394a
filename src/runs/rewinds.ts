import { appendFileSync, mkdirSync, readFileSync, renameSync, rmSync, truncateSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { checkSnapshot, type Snapshot } from "../memory/snapshot.js";
import { writePrivateFile } from "../workspace/atomic-write.js";
import { namesIn } from "../workspace/folders.js";
import { readCompressedJson, writeCompressedJson } from "./compressed-json.js";
import { rebuiltSnapshot } from "./rebuild.js";
import { readRecords } from "./record-file.js";
import { type PastRequest, Requests } from "./requests.js";
import type { SavedRun } from "./saved-run.js";

const DESCRIPTION = "rewind.json.gz";
const RECORDS = "records.jsonl";

const FORMAT = z.object({
  version: z.literal(1),
  /** In milliseconds since 1970. */
  time: z.number(),
  /** The time of the undo that took the files back with it. */
  undoTime: z.number().optional(),
  /** Where the journal was cut. */
  offset: z.number(),
  /** The state that was left. */
  snapshot: z.unknown(),
});
export type PastRewind = z.infer<typeof FORMAT> & { folder: string };

/**
 * Takes a run back to before a request, and forward again. What a rewind cuts from the journal moves to a numbered
 * folder, so the journal is exactly what it was then, and nothing of the later requests can be recalled.
 */
export class Rewinds {
  readonly #folder: string;
  readonly #requests: Requests;

  constructor(private readonly run: SavedRun) {
    this.#folder = join(run.folder, "rewound");
    this.#requests = new Requests(run);
  }

  /** `now` is the run's present state. Afterwards `run.snapshot` is the earlier one. Returns whether that is exact. */
  rewind(request: PastRequest, now: Snapshot, undoTime?: number): boolean {
    const { journalPath } = this.run;
    const { offset } = request;
    const saved = this.#requests.snapshotBefore(request);
    const before = saved ?? rebuiltSnapshot(journalPath, offset);
    const folder = join(this.#folder, String(this.#lastNumber() + 1));
    // Everything is copied before anything is cut.
    writePrivateFile(join(folder, RECORDS), readFileSync(journalPath).subarray(offset));
    writeCompressedJson(join(folder, DESCRIPTION), { version: 1, time: Date.now(), undoTime, offset, snapshot: now });
    truncateSync(journalPath, offset);
    // What was spent stays spent.
    this.run.jumpTo({ ...before, state: { ...before.state, usage: now.state.usage } });
    this.#moveRequests(this.#requests.folder, folder, offset);
    return saved !== undefined;
  }

  /** The rewind that can be redone. There is none once the run has gone on. */
  last(): PastRewind | undefined {
    const folder = join(this.#folder, String(this.#lastNumber()));
    const rewind = FORMAT.safeParse(readCompressedJson(join(folder, DESCRIPTION))).data;
    if (!rewind) return undefined;
    for (const { type } of readRecords(this.run.journalPath, rewind.offset)) {
      if (type !== "rewind" && type !== "seen") return undefined;
    }
    return { ...rewind, folder };
  }

  /** Afterwards `run.snapshot` is the state that the rewind left. */
  redo({ folder, offset, snapshot }: PastRewind): void {
    const later = checkSnapshot(snapshot);
    const records = readFileSync(join(folder, RECORDS));
    truncateSync(this.run.journalPath, offset);
    appendFileSync(this.run.journalPath, records);
    this.run.jumpTo(later);
    this.#moveRequests(folder, this.#requests.folder, offset);
    rmSync(folder, { recursive: true });
  }

  /** The ids of the requests that were made after `request`, and have been cut from the run. */
  cutSince(request: PastRequest): string[] {
    const since = this.#requests.timeOf(request);
    return namesIn(this.#folder).flatMap((name) => {
      const folder = join(this.#folder, name);
      return this.#requests
        .starts(folder)
        .flatMap((cut) => (this.#requests.timeOf(cut, folder) >= since ? cut.id : []));
    });
  }

  #moveRequests(from: string, to: string, start: number): void {
    mkdirSync(to, { recursive: true, mode: 0o700 });
    for (const { name, offset } of this.#requests.starts(from)) {
      if (offset >= start) renameSync(join(from, name), join(to, name));
    }
  }

  #lastNumber(): number {
    return Math.max(0, ...namesIn(this.#folder).map((name) => Number(name) || 0));
  }
}
