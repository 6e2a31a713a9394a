import { randomUUID } from "node:crypto";
import { basename, join } from "node:path";
import type { Workspace } from "../workspace/workspace.js";
import { sameState, statsOf } from "./file-state.js";
import { projectFolder, requestFolders } from "./folders.js";
import { RedoStack } from "./redo-stack.js";
import { byPath, type RecordedRequest, RequestLog, readRequest } from "./request-log.js";
import { applyLimits, type Runs } from "./retention.js";

// The waits add up to more than `stale`, so a lock left by a killed process is taken over.
const LOCK = { realpath: false, stale: 10_000, retries: { retries: 150, minTimeout: 10, maxTimeout: 200 } };

export interface UserRequest {
  text: string;
  /** The same in every process that works on the request. */
  id?: string;
}

/**
 * One project's recorded requests. Only one process adds changes to a log, so a request that was stopped and resumed
 * has several, which its id joins.
 */
export class History {
  readonly folder: string;
  readonly redoStack: RedoStack;
  readonly #own = new Set<string>();

  constructor(
    readonly directory: string,
    readonly workspace: Workspace,
    private readonly runs: Runs = {},
  ) {
    this.folder = projectFolder(directory, workspace.root);
    this.redoStack = new RedoStack(this.folder);
  }

  /** Logs are numbered, since a clock can go back. */
  start({ text, id }: UserRequest): RequestLog {
    const number = numberOf(requestFolders(this.folder)[0] ?? "0") + 1;
    const name = `${String(number).padStart(8, "0")}-${randomUUID().slice(0, 8)}`;
    applyLimits(this.directory, this.folder, this.runs);
    const log = new RequestLog(join(this.folder, name), text);
    if (id) log.setOwner({ run: this.runs.run, request: id });
    this.#own.add(log.folder);
    return log;
  }

  /** Requests with something to undo, newest first. This run's own go before others'. */
  latest(count: number): RecordedRequest[] {
    const { run } = this.runs;
    const groups = [...this.#logsByRequest().values()];
    const isOwn = (logs: RequestLog[]): boolean =>
      logs.some((log) => this.#own.has(log.folder) || (run !== undefined && log.owner()?.run === run));
    const found: RecordedRequest[] = [];
    for (const logs of new Set([...groups.filter(isOwn), ...groups])) {
      const request = readRequest(logs);
      if (canBeUndone(request) && found.push(request) === count) break;
    }
    return found;
  }

  /** Those of the requests with these ids that have something to undo, newest first. */
  withIds(ids: readonly string[]): RecordedRequest[] {
    const wanted = [...this.#logsByRequest()].filter(([id]) => ids.includes(id));
    return wanted.map(([, logs]) => readRequest(logs)).filter(canBeUndone);
  }

  /** Whether logs that were started after `time` may have been pruned. */
  prunedSince(time: number): boolean {
    const folders = requestFolders(this.folder);
    const afterGaps = folders.filter((folder, index) => numberOf(folder) > numberOf(folders[index + 1] ?? "0") + 1);
    return afterGaps.map(statsOf).some((stats) => stats !== undefined && (stats.birthtimeMs || stats.mtimeMs) > time);
  }

  /** Logs from before requests had ids hold only the text. Gives each of `requests`, oldest first, those with its own. */
  adopt(requests: readonly Required<UserRequest>[]): void {
    const logs = this.#logs().filter((log) => !log.owner());
    const unowned = logs.map((log) => ({ log, text: log.read().text }));
    for (const { id, text } of requests.toReversed()) {
      const start = unowned.findIndex((other) => other.text === text);
      if (start < 0) continue;
      // Neighbours with one text are the parts of a resumed request, unless the user said the same thing twice.
      const isRepeated = requests.some((other) => other.id !== id && other.text === text);
      let end = start + 1;
      while (!isRepeated && unowned[end]?.text === text) end++;
      for (const { log } of unowned.splice(0, end).slice(start)) log.setOwner({ run: this.runs.run, request: id });
    }
  }

  /** Runs `work` while no other process does. */
  async exclusively<Result>(work: () => Promise<Result>): Promise<Result> {
    const { default: lockfile } = await import("proper-lockfile");
    const release = await lockfile.lock(join(this.folder, "undo"), LOCK);
    try {
      return await work();
    } finally {
      await release();
    }
  }

  /** Newest first. */
  #logs(): RequestLog[] {
    return requestFolders(this.folder).map((folder) => new RequestLog(folder));
  }

  /** The newest request first, and each one's logs oldest first. */
  #logsByRequest(): Map<string, RequestLog[]> {
    const groups = new Map<string, RequestLog[]>();
    for (const log of this.#logs()) {
      const id = log.owner()?.request ?? log.folder;
      groups.set(id, [log, ...(groups.get(id) ?? [])]);
    }
    return groups;
  }
}

function numberOf(folder: string): number {
  return Number.parseInt(basename(folder), 10);
}

function canBeUndone({ changes, incomplete }: RecordedRequest): boolean {
  const paths = [...byPath(changes).values()];
  return incomplete || paths.some((steps) => !sameState(steps[0].before, (steps.at(-1) ?? steps[0]).after));
}
