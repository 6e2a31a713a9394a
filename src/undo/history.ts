import { randomUUID } from "node:crypto";
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { hasCode } from "../errors.js";
import type { Workspace } from "../workspace/workspace.js";
import { hashOf, sameState, statsOf } from "./file-state.js";
import { byPath, type RecordedRequest, RequestLog } from "./request-log.js";

const MAX_REQUESTS = 100;
const MAX_BYTES = 500 * 1024 * 1024;
const MAX_AGE_MS = 30 * 24 * 60 * 60 * 1000;
const PROJECT_NAME = /^[0-9a-f]{16}$/;
const REQUEST_NAME = /^\d{8}-[0-9a-f]{8}$/;

// The waits add up to more than `stale`, so a lock left by a killed process is taken over.
const LOCK = { realpath: false, stale: 10_000, retries: { retries: 150, minTimeout: 10, maxTimeout: 200 } };

/** One project's recorded requests. Each has a folder that only one process adds changes to. */
export class History {
  readonly folder: string;
  readonly #own = new Set<string>();

  constructor(
    readonly directory: string,
    readonly workspace: Workspace,
  ) {
    this.folder = join(directory, hashOf(workspace.root).slice(0, 16));
  }

  /** Requests are numbered, since a clock can go back. */
  start(text: string): RequestLog {
    const number = Number.parseInt(this.#names()[0] ?? "0", 10) + 1;
    const name = `${String(number).padStart(8, "0")}-${randomUUID().slice(0, 8)}`;
    this.#prune();
    this.#own.add(name);
    return new RequestLog(join(this.folder, name), text);
  }

  /** Requests with something to take back, newest first. This object's own go before other processes'. */
  latest(count: number): RecordedRequest[] {
    const names = this.#names().sort((one, other) => Number(this.#own.has(other)) - Number(this.#own.has(one)));
    const found: RecordedRequest[] = [];
    for (const name of names) {
      const request = new RequestLog(join(this.folder, name)).read();
      if ((request.incomplete || changesAnything(request)) && found.push(request) === count) break;
    }
    return found;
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
  #names(): string[] {
    return namesIn(this.folder)
      .filter((name) => REQUEST_NAME.test(name))
      .sort()
      .reverse();
  }

  /** Makes room for one more request. The newest stays whatever its size. */
  #prune(): void {
    const isOld = (path: string): boolean => Date.now() - (statsOf(path)?.mtimeMs ?? Date.now()) > MAX_AGE_MS;
    const remove = (path: string): void => rmSync(path, { recursive: true, force: true });
    let bytes = 0;
    for (const [index, name] of this.#names().entries()) {
      const folder = join(this.folder, name);
      for (const file of namesIn(folder)) bytes += statsOf(join(folder, file))?.size ?? 0;
      if (index + 1 >= MAX_REQUESTS || (index > 0 && bytes > MAX_BYTES) || isOld(folder)) remove(folder);
    }
    for (const name of namesIn(this.directory)) {
      const project = join(this.directory, name);
      if (PROJECT_NAME.test(name) && project !== this.folder && isOld(project)) remove(project);
    }
  }
}

export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch (error) {
    if (hasCode(error, "ENOENT", "ENOTDIR", "EACCES")) return [];
    throw error;
  }
}

function changesAnything({ changes }: RecordedRequest): boolean {
  return [...byPath(changes).values()].some((steps) => !sameState(steps[0].before, (steps.at(-1) ?? steps[0]).after));
}
