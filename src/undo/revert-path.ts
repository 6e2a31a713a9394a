import { dirname, resolve } from "node:path";
import type { Workspace } from "../workspace/workspace.js";
import { type FileState, inspect, sameState, UNSEEN, type Version } from "./file-state.js";
import { isHalfWritten } from "./overwrite.js";
import { type Change, findCopy, type RecordedRequest } from "./request-log.js";
import { restore } from "./restore.js";

const IN_GIT = /(^|[\\/])\.git($|[\\/])/i;

/** One path's changes, in the order made. */
type Steps = readonly [Change, ...Change[]];

/** Puts back the paths that one request changed, each as far as it can without losing someone else's work. */
export class PathReverter {
  /** The folders known not to lie behind a link. */
  readonly #realFolders = new Set<string>();

  constructor(
    private readonly request: RecordedRequest,
    private readonly workspace: Workspace,
    private readonly inPlace: boolean,
  ) {}

  /** Returns why the path is not as it was before the request, if it is not. */
  async revert(steps: Steps, onRestored: () => void): Promise<string | undefined> {
    const { path: name, before: original } = steps[0];
    // Not `workspace.resolve`: a folder of the project may be called `~`.
    const path = resolve(this.workspace.root, name);
    const current = inspect(path);
    if (sameState(current.state, original)) return undefined;
    if (IN_GIT.test(name)) return "it belongs to git";
    if (!this.#isReal(dirname(path))) return "its folder has become a link";
    const target = this.#halfWrittenTarget(current, steps) ?? earliest(current.state, steps);
    if (sameState(target, current.state)) {
      const cutShort = steps.some(({ after }) => sameState(after, UNSEEN));
      return cutShort ? "its change was not fully recorded" : "it has changed since";
    }
    if (current.state.kind === "unknown") return "it is too large, or cannot be read";
    if (target.kind === "link") this.#realFolders.clear();
    const failure = await restore(path, current, { state: target, bytes: () => this.#copy(target) }, this.inPlace);
    if (failure) return failure;
    onRestored();
    if (sameState(target, original)) return undefined;
    return "someone else changed it too, so only the later changes were undone";
  }

  /** What an undo was writing to this file when it was killed. */
  #halfWrittenTarget(current: Version, steps: Steps): FileState | undefined {
    const now = this.request.halfWritten ? current.bytes?.() : undefined;
    if (!now) return undefined;
    const { after } = steps.at(-1) ?? steps[0];
    const target = earliest(after, steps);
    const next = this.#copy(target);
    return next && isHalfWritten(now, this.#copy(after) ?? Buffer.alloc(0), next) ? target : undefined;
  }

  #isReal(folder: string): boolean {
    if (!this.#realFolders.has(folder) && this.workspace.realPath(folder) !== folder) return false;
    this.#realFolders.add(folder);
    return true;
  }

  #copy(state: FileState): Buffer | undefined {
    return findCopy(this.request.logs, state);
  }
}

/** Going back from `state` stops at any that someone else made. */
function earliest(state: FileState, steps: Steps): FileState {
  return steps.reduceRight((reached, step) => (sameState(reached, step.after) ? step.before : reached), state);
}
