import { UsageError } from "../../errors.js";
import { copyRun } from "../../runs/fork.js";
import { type PastRequest, Requests } from "../../runs/requests.js";
import { Rewinds } from "../../runs/rewinds.js";
import { oneLine } from "../../text/shorten.js";
import type { UndoResult } from "../../undo/undo.js";
import { type OpenRun, resumeRequest } from "./requests.js";
import { savedRuns } from "./runs.js";

export type Scope = "both" | "run" | "files";

const REBUILT =
  "No snapshot was kept there, so the run was rebuilt from its journal, without its todo, notes and open files.";

const PRUNED = "The oldest undo data has been pruned, so some changes of the earliest requests may remain.";

const FILES_MOVED_ON = "The files stay as they are: they have been redone since, or Jeeves has changed some.";

/** Takes the run, the files or both back to before `request`, and says what was done. */
export async function rewind(open: OpenRun, request: PastRequest, scope: Scope): Promise<string> {
  const { run, undo, agent } = open;
  const files = scope === "run" ? undefined : await undo.undoRequests(idsFrom(open, request));
  const undone = files?.requests.length ? files : undefined;
  const lines = [undone?.summary ?? (files && "No changes to files are on record since then.")];
  if (files && (await undo.prunedSince(new Requests(run).timeOf(request)))) lines.push(PRUNED);
  if (scope === "files") tell(open, undone);
  else {
    const undoTime = undone && (await undo.lastUndoTime());
    const isExact = new Rewinds(run).rewind(request, agent.snapshot(), undoTime);
    await followRun(open);
    lines.push(`The run is back to before "${oneLine(request.text, 60)}".`, isExact ? undefined : REBUILT);
  }
  if (undone || scope !== "files") lines.push("/redo reverses this.");
  return lines.filter(Boolean).join("\n");
}

/** Reverses the last undo or rewind, whichever came later, and says what was done. */
export async function redo(open: OpenRun): Promise<string> {
  const rewinds = new Rewinds(open.run);
  const [last, undoTime] = [rewinds.last(), await open.undo.lastUndoTime()];
  if (!last || (undoTime !== undefined && undoTime > last.time)) {
    const files = await open.undo.redo();
    tell(open, files);
    return files.summary;
  }
  const files = undoTime !== undefined && undoTime === last.undoTime ? await open.undo.redo() : undefined;
  rewinds.redo(last);
  await followRun(open);
  const lost = last.undoTime !== undefined && !files ? FILES_MOVED_ON : "";
  return [files?.summary, "The run is where it was before the rewind.", lost].filter(Boolean).join("\n");
}

/** Saves a copy of the run, as it is or as it was before `request`, and gives its id. The files stay as they are. */
export function fork({ run, agent }: OpenRun, request?: PastRequest): string {
  const copy = savedRuns().create(run.cwd);
  try {
    copyRun(run, copy, agent.snapshot());
    if (request) new Rewinds(copy).rewind(request, agent.snapshot());
    return copy.id;
  } finally {
    copy.close();
  }
}

/** The run's requests, the latest first. */
export function requestsOf({ run }: OpenRun): PastRequest[] {
  const requests = new Requests(run).list().reverse();
  if (requests.length === 0) throw new UsageError("This run has no request yet. /undo reaches those of other runs.");
  return requests;
}

/** The ids of `request` and all later ones, among them those that a rewind of the run alone left in the files. */
export function idsFrom({ run }: OpenRun, request: PastRequest): string[] {
  const later = new Requests(run).starts().filter(({ offset }) => offset >= request.offset);
  return [...later.map(({ id }) => id), ...new Rewinds(run).cutSince(request)];
}

/** Else the model would take the files to be as it left them. */
export function tell({ agent }: OpenRun, result: UndoResult | undefined): void {
  if (result?.notice && agent.primeDirective) agent.tell(result.notice);
}

async function followRun(open: OpenRun): Promise<void> {
  if (open.run.snapshot) open.agent.restore(open.run.snapshot);
  await resumeRequest(open);
}
