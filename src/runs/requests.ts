import { statSync } from "node:fs";
import { join } from "node:path";
import { checkSnapshot, type Snapshot } from "../memory/snapshot.js";
import { writePrivateFile } from "../workspace/atomic-write.js";
import { namesIn } from "../workspace/folders.js";
import { readCompressedJson, writeCompressedJson } from "./compressed-json.js";
import { locateRecords } from "./record-file.js";
import type { SavedRun } from "./saved-run.js";

const FILE_NAME = /^(\d+)-([0-9a-f]+)\.json\.gz$/;

export interface PastRequest {
  /** The same after a resume and in a fork. Undo keeps the request's changes under it. */
  id: string;
  text: string;
  /** Where its records start in the journal. */
  offset: number;
  /** It made a call that may have changed something. */
  acted: boolean;
}

/** Where each of a run's requests began: a file for each, named `OFFSET-ID`, with the snapshot from just before it. */
export class Requests {
  readonly folder: string;

  constructor(private readonly run: SavedRun) {
    this.folder = join(run.folder, "requests");
  }

  static newId(): string {
    // It need not be secret, and node:crypto would slow every start.
    return Array.from({ length: 16 }, () => Math.floor(Math.random() * 16).toString(16)).join("");
  }

  /** Oldest first. */
  list(): PastRequest[] {
    const ids = new Map(this.starts().map(({ offset, id }) => [offset, id]));
    return this.#inJournal().flatMap((request) => {
      const id = ids.get(request.offset);
      return id === undefined ? [] : { ...request, id };
    });
  }

  /** Oldest first, without reading the journal. */
  starts(folder = this.folder): { name: string; offset: number; id: string }[] {
    const matches = namesIn(folder).flatMap((name) => {
      const [, offset, id] = FILE_NAME.exec(name) ?? [];
      return id === undefined ? [] : { name, offset: Number(offset), id };
    });
    return matches.sort((one, other) => one.offset - other.offset);
  }

  save(request: Pick<PastRequest, "offset" | "id">, before: Snapshot): void {
    writeCompressedJson(this.#pathOf(request), before);
  }

  /** Undefined if it is damaged, or the request is from a release that kept none. */
  snapshotBefore(request: PastRequest): Snapshot | undefined {
    const saved = readCompressedJson(this.#pathOf(request));
    return saved === undefined ? undefined : checkSnapshot(saved);
  }

  /** When `request` began, in milliseconds since 1970, going by its file in `folder`. */
  timeOf(request: Pick<PastRequest, "offset" | "id">, folder = this.folder): number {
    return statSync(this.#pathOf(request, folder)).mtimeMs;
  }

  /** Gives ids to the requests of a run from before they had any, and returns them. `current` is the last one's text. */
  upgrade(current: string): PastRequest[] {
    if (!current || this.starts().length > 0) return [];
    const messages = this.#inJournal();
    // That journal does not tell a request from a message sent during one, but any after the current one are such.
    const last = messages.findLastIndex(({ text }) => text === current);
    const requests = messages.slice(0, last + 1).map((request) => ({ ...request, id: Requests.newId() }));
    for (const request of requests) writePrivateFile(this.#pathOf(request), "");
    return requests;
  }

  #inJournal(): Omit<PastRequest, "id">[] {
    const messages: Omit<PastRequest, "id">[] = [];
    for (const { record, offset } of locateRecords(this.run.journalPath, 0)) {
      const last = messages.at(-1);
      if (record.type === "request" && !record.addition) messages.push({ text: record.text, offset, acted: false });
      else if (record.type === "intent" && last) last.acted = true;
    }
    return messages;
  }

  #pathOf({ offset, id }: Pick<PastRequest, "offset" | "id">, folder = this.folder): string {
    return join(folder, `${offset}-${id}.json.gz`);
  }
}
