import { resolve } from "node:path";
import type { PermittedCall } from "../calls/middleware.js";
import { messageOf } from "../errors.js";
import { diskProblem } from "../workspace/disk-problem.js";
import { isWithin } from "../workspace/workspace.js";
import { type FileState, inspect, sameState, UNSEEN } from "./file-state.js";
import type { History, UserRequest } from "./history.js";
import { planFor } from "./plan.js";
import type { Change, RequestLog } from "./request-log.js";
import { type Depth, Survey } from "./survey.js";

/** Notes what each call changes: by the paths that it declares, or else by scanning the project around it. */
export class Recorder {
  readonly #logs = new WeakMap<object, RequestLog>();
  readonly #warned = new Set<string>();
  #survey: Survey | undefined;
  #calls = 0;
  /** The scanned calls under way. What changes while there are none is the user's doing. */
  #running = 0;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly history: History,
    private readonly onWarning?: (text: string) => void,
  ) {}

  async record<Result>(request: UserRequest, call: PermittedCall, next: () => Promise<Result>): Promise<Result> {
    const finish = await this.#inTurn(() => this.#begin(request, call));
    try {
      return await next();
    } finally {
      if (finish) await this.#inTurn(finish);
    }
  }

  /** Catches up while the model thinks, so that nothing a watcher missed outlasts a request. */
  refresh(): void {
    void this.#inTurn(async () => {
      if (this.#running === 0) await this.#survey?.refresh();
    });
  }

  /** Makes the first scan ahead of the first command, which is the one to report a failure. */
  prepare(): void {
    void this.#inTurn(async () => {
      if (this.#survey) return;
      this.#survey = new Survey(this.history);
      await this.#survey.scan("all").catch(() => {});
    });
  }

  close(): void {
    void this.#inTurn(async () => {
      if (this.#running > 0) return;
      this.#survey?.close();
      this.#survey = undefined;
    });
  }

  async #begin(request: UserRequest, permitted: PermittedCall): Promise<(() => Promise<void>) | undefined> {
    const { workspace } = this.history;
    const plan = await planFor(permitted, workspace);
    if (!plan) return undefined;
    const { paths, scans, arrivals } = plan;
    const log = this.#logs.get(request) ?? this.history.start(request);
    this.#logs.set(request, log);
    const call = ++this.#calls;
    const files = paths.map((path) => ({ path: workspace.display(path), before: keep(log, path) }));
    log.append({ type: "begin", call, files, scan: scans });
    if (scans) {
      const overlapping = await this.#scan(log, "heard");
      if (overlapping.length > 0) log.append({ type: "end", call: ++this.#calls, changes: overlapping });
      if (plan.endangersGit) await this.#survey?.stopRelyingOnGit();
      this.#running++;
    }
    return async () => {
      const scanned = scans ? await this.#scan(log, "new").finally(() => this.#running--) : [];
      const declared = files
        .map((file) => ({ ...file, after: keep(log, resolve(workspace.root, file.path)) }))
        .filter(({ before, after }) => !sameState(before, after));
      const others = scanned.filter(({ path }) => !files.some((file) => file.path === path));
      // An undo cannot send back what was moved in, so it must not remove it.
      const changes = [...declared, ...others].map((change) =>
        change.after.kind !== "folder" &&
        arrivals.some((place) => isWithin(place, resolve(workspace.root, change.path)))
          ? { ...change, after: UNSEEN }
          : change,
      );
      log.append({ type: "end", call, changes });
      if (changes.length > 0) this.history.redoStack.clear();
    };
  }

  /** The changes since the last scan, if a call was running to make them. */
  async #scan(log: RequestLog, depth: Depth): Promise<Change[]> {
    this.#survey ??= new Survey(this.history);
    const differences = await this.#survey.scan(depth);
    if (this.#running === 0) return [];
    // In the order in which an undo, and then a redo, will read them.
    differences.sort((one, other) => (one.path < other.path ? -1 : 1));
    log.keep([...differences.map(({ before }) => before), ...differences.map(({ after }) => after)]);
    return differences.map(({ path, before, after }) => ({ path, before: before.state, after: after.state }));
  }

  /** Overlapping calls take turns with the mirror. A failure to record never fails the call. */
  #inTurn<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
    const turn = this.#queue.then(work).catch((error: unknown) => {
      const cause = error instanceof Error && "code" in error ? String(error.code) : messageOf(error);
      if (!this.#warned.has(cause))
        this.onWarning?.(`Some changes cannot be undone: ${diskProblem(error) ?? `${messageOf(error)}.`}`);
      this.#warned.add(cause);
      return undefined;
    });
    this.#queue = turn;
    return turn;
  }
}

/** Stores what is at `path` now, and returns its state. */
function keep(log: RequestLog, path: string): FileState {
  const version = inspect(path);
  log.keep([version]);
  return version.state;
}
