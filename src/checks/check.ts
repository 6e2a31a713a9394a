import { type Middleware, mayChangeFiles } from "../calls/middleware.js";
import type { Reviewer } from "../calls/reviewer.js";
import { UsageError } from "../errors.js";
import type { Snapshot } from "../memory/snapshot.js";
import { isRecord } from "../protocol/call.js";
import type { CheckOptions } from "./options.js";

/** Notes whether the model's calls change files. */
export const noteChanges: Middleware = async (call, next) =>
  call.byUser || !mayChangeFiles(call) ? next() : (await import("./changes.js")).watchCall(call, next);

/** Whether a saved run changed files under a check that has not passed since. */
export function owesCheck(snapshot: Snapshot | undefined): boolean {
  const changes = snapshot?.tools.shared.check;
  return isRecord(changes) && changes.due === true;
}

/** Accepts an answer that follows changes only when the command passes. It needs `noteChanges` as middleware. */
export function checkReviewer(given: string | CheckOptions): Reviewer {
  const { command, timeoutMs = 600_000, maxFailures = 4 } = typeof given === "string" ? { command: given } : given;
  if (typeof command !== "string" || !command.trim() || !(timeoutMs > 0) || !(maxFailures >= 1)) {
    throw new UsageError(
      "The option check must be a command, or { command, timeoutMs, maxFailures } with numbers above 0.",
    );
  }
  return {
    review: async (_, context) =>
      (await import("./run-check.js")).runCheck({ command, timeoutMs, maxFailures }, context),
  };
}
