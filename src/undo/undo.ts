import { statSync } from "node:fs";
import { join } from "node:path";
import type { Middleware } from "../calls/middleware.js";
import { UsageError } from "../errors.js";
import { isChange } from "../permissions/gate.js";
import { directories } from "../settings/directories.js";
import { Workspace } from "../workspace/workspace.js";
import type { History, UserRequest } from "./history.js";
import type { Recorder } from "./recorder.js";
import type { UndoResult } from "./report.js";

export type { UndoResult };

/** The size of git's index for about 10,000 files. */
export const PREPARE_FROM_BYTES = 800_000;
/** By then the model has its prompt. */
const PREPARE_AFTER_MS = 300;

export interface UndoOptions {
  /** The project folder. */
  root: string;
  /** Where every project's records are kept. Default: `undo` in Jeeves's state folder. */
  directory?: string;
  /** The id of the run. Its own requests are undone before those of other runs in the project. */
  run?: string;
  /** Whether any process has the run with this id open. The limits on the records spare such a run's. */
  isOpen?: (run: string) => boolean;
  /** Told, once for each cause, when a change cannot be recorded. The call runs all the same. */
  onWarning?: (text: string) => void;
}

export interface UndoDiff {
  /** The requests that it covers, oldest first. */
  requests: string[];
  /** A unified diff. */
  text: string;
}

/** Records what an agent changes, request by request, and undoes it. It loads nothing until it is needed. */
export class Undo {
  readonly #options: UndoOptions;
  #parts: Promise<{ history: History; recorder: Recorder }> | undefined;
  #preparing: NodeJS.Timeout | undefined;
  #request: UserRequest = { text: "" };

  constructor(options: UndoOptions) {
    this.#options = options;
  }

  /** For `JeevesOptions.middleware`. */
  readonly middleware: Middleware = async (call, next) => {
    if (!isChange(call.tool.effect) && !call.accesses.some(({ kind }) => kind === "write")) return next();
    const request = this.#request;
    return (await this.#load()).recorder.record(request, call, next);
  };

  /** The changes from now on belong to this request. Give a resumed one the `id` that it had, and it is undone whole. */
  beginRequest(text: string, id?: string): void {
    this.#request = { text, id };
    void this.#parts?.then(({ recorder }) => recorder.refresh());
  }

  /** In a very large repository, looks at the files while the model thinks, so that the first command need not wait. */
  prepare(): void {
    this.#preparing ??= setTimeout(() => {
      if (gitIndexBytes(this.#options.root) >= PREPARE_FROM_BYTES)
        void this.#load().then(({ recorder }) => recorder.prepare());
    }, PREPARE_AFTER_MS).unref();
  }

  /** What the last `count` requests that changed anything did. */
  async diff(count = 1): Promise<UndoDiff> {
    checkCount(count);
    const [{ history }, { diffOf }] = await Promise.all([this.#load(), import("./diff.js")]);
    const requests = history.latest(count).reverse();
    return { requests: requests.map(({ text }) => text), text: diffOf(requests) };
  }

  /** Undoes the last `count` requests that changed anything. A file that has changed since is left as it is. */
  async undo(count = 1): Promise<UndoResult> {
    checkCount(count);
    const [{ history }, { undoRequests }] = await Promise.all([this.#load(), import("./revert.js")]);
    return undoRequests(history, () => history.latest(count));
  }

  /** Undoes the requests with these ids, and no others. */
  async undoRequests(ids: readonly string[]): Promise<UndoResult> {
    const [{ history }, { undoRequests }] = await Promise.all([this.#load(), import("./revert.js")]);
    return undoRequests(history, () => history.withIds(ids));
  }

  /** The paths that `undoRequests` would put back. */
  async changedBy(ids: readonly string[]): Promise<string[]> {
    const changes = (await this.#load()).history.withIds(ids).flatMap((request) => request.changes);
    const files = changes.filter(({ before, after }) => before.kind !== "folder" && after.kind !== "folder");
    return [...new Set(files.map(({ path }) => path))];
  }

  /** Whether the records of changes made after `time`, in milliseconds since 1970, may have been pruned. */
  async prunedSince(time: number): Promise<boolean> {
    return (await this.#load()).history.prunedSince(time);
  }

  /** Reverses the last undo, however many requests it covered. */
  async redo(): Promise<UndoResult> {
    const [{ history }, { redoLastUndo }] = await Promise.all([this.#load(), import("./revert.js")]);
    return redoLastUndo(history);
  }

  /** When the undo that `redo` would reverse took place, in milliseconds since 1970. */
  async lastUndoTime(): Promise<number | undefined> {
    return (await this.#load()).history.redoStack.top()?.time;
  }

  /** Finds the records of a run that was saved before requests had ids. `requests` are oldest first. */
  async adopt(requests: readonly Required<UserRequest>[]): Promise<void> {
    (await this.#load()).history.adopt(requests);
  }

  /** Frees file handles. Every record is already on disk, and the object may be used again. */
  close(): void {
    clearTimeout(this.#preparing);
    void this.#parts?.then(({ recorder }) => recorder.close());
  }

  #load(): Promise<{ history: History; recorder: Recorder }> {
    const { root, directory = undoDirectory(), run, isOpen, onWarning } = this.#options;
    this.#parts ??= Promise.all([import("./history.js"), import("./recorder.js")]).then(
      ([{ History }, { Recorder }]) => {
        const history = new History(directory, new Workspace(root), { run, isOpen });
        return { history, recorder: new Recorder(history, onWarning) };
      },
    );
    return this.#parts;
  }
}

export function undoDirectory(): string {
  return join(directories().state, "undo");
}

function gitIndexBytes(root: string): number {
  try {
    return statSync(join(root, ".git", "index")).size;
  } catch {
    return 0;
  }
}

function checkCount(count: number): void {
  if (Number.isSafeInteger(count) && count > 0) return;
  throw new UsageError(`${count} is not a number of requests. Give a whole number from 1.`);
}
