import { existsSync } from "node:fs";
import { join } from "node:path";
import { UsageError } from "../errors.js";
import { type RunSummary, type SavedRun, SavedRuns } from "../runs/saved-runs.js";
import { directories } from "../settings/directories.js";
import { ago, counted } from "./display/figures.js";

export function savedRuns(): SavedRuns {
  return new SavedRuns(join(directories().state, "runs"));
}

/** A new run in `root`, its latest, or the one with an id. A run whose folder has moved may go on in the new place. */
export function openRun(root: string, resume: string | true | undefined): SavedRun {
  const runs = savedRuns();
  if (resume === undefined) return runs.create(root);
  const id = resume === true ? runs.list(root).next().value?.id : resume;
  if (id === undefined) throw new UsageError("This folder has no saved run to continue. Leave out --continue.");
  const run = runs.open(id);
  if (run.cwd === root || !existsSync(run.cwd)) return run;
  run.close();
  throw new UsageError(`Run ${run.id} belongs to ${run.cwd}. Resume it from there.`);
}

/** A run as a row of a table. */
export function runRow({ id, updated, steps, answered, title }: RunSummary): string[] {
  return [id, ago(new Date(updated)), `${counted(steps, "step")}${answered ? "" : ", unfinished"}`, title];
}
