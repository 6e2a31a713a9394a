import { existsSync } from "node:fs";
import { join } from "node:path";
import { UsageError } from "../../errors.js";
import { mayBeOpen } from "../../runs/run-lock.js";
import type { SavedRun } from "../../runs/saved-run.js";
import { type RunSummary, SavedRuns } from "../../runs/saved-runs.js";
import { directories } from "../../settings/directories.js";
import { ago, counted } from "../display/figures.js";
import type { Surface } from "../interactive/surface.js";

export const NO_RUN_ID =
  "--resume needs a run's id here. `jeeves sessions` lists them, and --continue resumes the latest.";

export function savedRuns(): SavedRuns {
  return new SavedRuns(join(directories().state, "runs"));
}

/** Whether any process may have the run with this id open. */
export function isOpen(id: string): boolean {
  return mayBeOpen(join(savedRuns().folder, id));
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

/** Lets the user choose among the project's runs, but for the one with the id `except`. Gives its id. */
export async function pickRun(
  root: string,
  surface: Pick<Surface, "pick">,
  signal: AbortSignal,
  except?: string,
): Promise<string | undefined> {
  const items = [...savedRuns().list(root)].flatMap((summary) => {
    const [id = "", when, steps, title] = runRow(summary);
    return id === except ? [] : { label: title || id, description: `${when}, ${steps}, ${id}`, id };
  });
  if (items.length === 0) throw new UsageError(`This folder has no ${except ? "other " : ""}saved run.`);
  return (await surface.pick({ title: "Resume which run?", items }, signal))?.id;
}

/** A run as a row of a table. */
export function runRow({ id, updated, steps, answered, title }: RunSummary): string[] {
  return [id, ago(new Date(updated)), `${counted(steps, "step")}${answered ? "" : ", unfinished"}`, title];
}
