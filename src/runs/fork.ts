import { constants, copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Snapshot } from "../memory/snapshot.js";
import { Requests } from "./requests.js";
import type { SavedRun } from "./saved-run.js";

/** Makes the new run `fork` a copy of `run`, whose present state is `snapshot`. It is listed only once it is whole. */
export function copyRun(run: SavedRun, fork: SavedRun, snapshot: Snapshot): void {
  const copy = (from: string, to: string): void => copyFileSync(from, to, constants.COPYFILE_FICLONE);
  const [requests, copies] = [new Requests(run), new Requests(fork)];
  mkdirSync(copies.folder, { recursive: true, mode: 0o700 });
  copy(run.journalPath, fork.journalPath);
  for (const { name } of requests.starts()) copy(join(requests.folder, name), join(copies.folder, name));
  fork.title = `${run.title.replace(/ \(fork\)$/, "")} (fork)`;
  fork.jumpTo(snapshot);
}
