import { createHash } from "node:crypto";
import type { PermittedCall } from "../calls/middleware.js";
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
}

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

/** Whether files have changed since the check last passed. */
export async function isCheckDue(context: AgentContext): Promise<boolean> {
  const changes = changesOf(context);
  const { due, fingerprint } = changes;
  changes.due = due || (fingerprint !== undefined && fingerprint !== (await fingerprintOf(context.workspace.root)));
  delete changes.fingerprint;
  return changes.due;
}

export function notePassed(context: AgentContext): void {
  changesOf(context).due = false;
}

function changesOf(context: AgentContext): Changes {
  return context.shared<Changes>("check", () => ({ due: changedUnwatched(context) }));
}

/** A request that began without a check, and is resumed with one, may have changed files already. */
function changedUnwatched({ agent, step }: AgentContext): boolean {
  const earlier = gather(agent.journal, (record) => {
    if (record.type === "request") return "request";
    return record.type === "intent" && record.step < step ? "change" : undefined;
  });
  return earlier.at(-1) === "change";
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
