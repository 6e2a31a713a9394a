import { UsageError } from "../../errors.js";
import { projectFolders } from "../../undo/folders.js";
import { undoDirectory } from "../../undo/undo.js";
import { bytesIn, namesIn } from "../../workspace/folders.js";
import { counted, short, table } from "../display/figures.js";
import { harmless, harmlessJson } from "../display/harmless.js";
import { expiredItems, type StoredItem } from "../history/pruning.js";
import { savedRuns } from "../history/runs.js";
import type { Invocation } from "./command.js";

const HINT =
  "`jeeves storage --prune DAYS` deletes what is older. The setting storage.keep_days does so at each start.";

export async function run({ parser, args }: Invocation): Promise<number> {
  const { prune, dryRun, json } = parser
    .option("--prune <days>", "delete the runs and undo data last used more than this many days ago")
    .option("--dry-run", "with --prune, only say what would go")
    .option("--json", "print {runs, undo, pruned}")
    .parse(args, { from: "user" })
    .opts<{ prune?: string; dryRun?: true; json?: true }>();
  if (dryRun && prune === undefined) throw new UsageError("--dry-run goes with --prune DAYS.");
  const pruned = prune === undefined ? undefined : pruneOlderThan(daysIn(prune), dryRun);
  const runs = sizeOf(savedRuns().folder, namesIn);
  const undo = sizeOf(undoDirectory(), projectFolders);
  const sizes = table([
    ["Saved runs", bytes(runs.bytes), counted(runs.count, "run"), runs.folder],
    ["Undo data", bytes(undo.bytes), counted(undo.count, "project"), undo.folder],
  ]);
  const outcome =
    pruned &&
    `${dryRun ? "Would delete" : "Deleted"} ${counted(pruned.runs.count, "run")} (${bytes(pruned.runs.bytes)}) ` +
      `and ${bytes(pruned.undo.bytes)} of undo data. Open runs and their projects' undo data stay.`;
  const text = outcome ? `${outcome}\n${sizes}` : `${sizes}\n${HINT}`;
  process.stdout.write(`${json ? harmlessJson({ runs, undo, pruned }) : harmless(text)}\n`);
  return 0;
}

function daysIn(typed: string): number {
  const days = /^(\d+(?:\.\d+)?) ?(?:d|days?)?$/i.exec(typed.trim())?.[1];
  if (days !== undefined) return Number(days);
  throw new UsageError(`${JSON.stringify(typed)} is not a number of days. Give one such as: --prune 30`);
}

function pruneOlderThan(days: number, dryRun = false) {
  const remove = (items: readonly StoredItem[]) => {
    const sized = items.map((item) => ({ item, bytes: bytesIn(item.path) }));
    const gone = sized.filter(({ item }) => dryRun || item.remove());
    return { count: gone.length, bytes: gone.reduce((sum, { bytes }) => sum + bytes, 0) };
  };
  const { runs, undo } = expiredItems(days);
  return { runs: remove(runs), undo: remove(undo) };
}

function sizeOf(folder: string, itemsIn: (folder: string) => string[]) {
  return { folder, count: itemsIn(folder).length, bytes: bytesIn(folder) };
}

function bytes(count: number): string {
  return count < 1e9 ? `${short(count).replace(/[kM]?$/, " $&")}B` : `${(count / 1e9).toFixed(1)} GB`;
}
