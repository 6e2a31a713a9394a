import { createHash } from "node:crypto";
import type { PermittedCall } from "../calls/middleware.js";
import type { ReviewContext } from "../calls/reviewer.js";
import { gather } from "../memory/journal.js";
import type { AgentContext } from "../toolkit/tool.js";
import { fileStamps, stampAt } from "../workspace/file-stamps.js";

const MAX_FILES = 100_000;

/** Saved with the run, so that a resumed one still owes its check. */
interface Changes {
  /** Files have changed since the check last passed, or may have. */
  due: boolean;
  /** Of the project, before the first call that did not say what it would change. */
  fingerprint?: string;
  /** The last step that was taken under a check. */
  watchedUntil?: number;
  /** The command that last passed. */
  passed?: string;
}

/** Those that have been compared with the journal since the run was opened. */
const upToDate = new WeakSet<Changes>();

export async function watchCall<Result>(call: PermittedCall, next: () => Promise<Result>): Promise<Result> {
  const { context, tool, accesses } = call;
  const changes = changesOf(context);
  if (changes.due) return next();
  const paths = accesses.flatMap((access) => (access.kind === "write" ? context.workspace.realPath(access.path) : []));
  if ((tool.effect !== "write" || paths.length === 0) && !changes.fingerprint) {
    changes.fingerprint = await fingerprintOf(context.workspace.root);
  }
  const before = paths.map(stampAt).join();
  const unknown = paths.length === 0 && !changes.fingerprint;
  // Saved first, since Jeeves may be killed before the step ends.
  changes.due = unknown || paths.length > 0;
  context.agent.journal.checkpoint?.(context.agent.snapshot({ records: false }));
  try {
    return await next();
  } finally {
    if (paths.length > 0) changes.due = paths.map(stampAt).join() !== before;
  }
}

/** Whether files have changed since this command last passed. An earlier pass says nothing of an answer reviewed again. */
export async function isCheckDue(command: string, context: ReviewContext): Promise<boolean> {
  const changes = changesOf(context);
  const { due, fingerprint, passed } = changes;
  const isOutdated = passed !== undefined && (passed !== command || context.again === true);
  changes.due =
    due || isOutdated || (fingerprint !== undefined && fingerprint !== (await fingerprintOf(context.workspace.root)));
  delete changes.fingerprint;
  return changes.due;
}

export function notePassed(command: string, context: AgentContext): void {
  Object.assign(changesOf(context), { due: false, passed: command });
}

function changesOf(context: AgentContext): Changes {
  const changes = context.shared<Changes>("check", () => ({ due: false }));
  if (!upToDate.has(changes)) changes.due ||= changedUnwatched(context, changes.watchedUntil ?? 0);
  upToDate.add(changes);
  changes.watchedUntil = context.step;
  return changes;
}

/** A run that went on without a check, and is resumed with one, may have changed files meanwhile. */
function changedUnwatched({ agent, step: now }: AgentContext, watchedUntil: number): boolean {
  const records = gather(agent.journal, (record) => {
    if (record.step <= watchedUntil || record.step >= now) return undefined;
    if (record.type === "step" && record.whole.byUser) return { step: record.step, byUser: true };
    return record.type === "intent" ? { step: record.step, byUser: false } : undefined;
  });
  const usersSteps = new Set(records.filter(({ byUser }) => byUser).map(({ step }) => step));
  return records.some(({ step }) => !usersSteps.has(step));
}

/** Undefined when the project cannot be looked through. */
async function fingerprintOf(root: string): Promise<string | undefined> {
  const stamps = await fileStamps(root, MAX_FILES).catch(() => undefined);
  return (
    stamps &&
    createHash("sha256")
      .update([...stamps].sort().join("\n"))
      .digest("base64")
  );
}
