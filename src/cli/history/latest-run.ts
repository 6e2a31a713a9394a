import { JeevesError } from "../../errors.js";
import { withNotice } from "../../memory/state.js";
import type { SavedRun } from "../../runs/saved-run.js";
import type { Undo } from "../../undo/undo.js";
import type { OpenRun } from "./requests.js";
import { openRun } from "./runs.js";

/** Lends `work` the folder's latest run, with no model or tools. It gets none if there is none, or that is open. */
export async function withLatestRun<Result>(
  root: string,
  undo: Undo,
  work: (open: OpenRun | undefined) => Promise<Result>,
): Promise<Result> {
  const run = latestRun(root);
  try {
    return await work(run && standIn(run, undo));
  } finally {
    run?.close();
  }
}

function latestRun(root: string): SavedRun | undefined {
  try {
    return openRun(root, true);
  } catch (error) {
    if (error instanceof JeevesError) return undefined;
    throw error;
  }
}

function standIn(run: SavedRun, undo: Undo): OpenRun | undefined {
  if (!run.snapshot) return undefined;
  let { snapshot } = run;
  const agent: OpenRun["agent"] = {
    get primeDirective() {
      return snapshot.state.directive.current;
    },
    snapshot: () => snapshot,
    restore(restored) {
      snapshot = restored;
    },
    tell(text) {
      snapshot = { ...snapshot, state: withNotice(snapshot.state, text) };
      run.checkpoint(snapshot);
    },
  };
  return { run, undo, agent };
}
