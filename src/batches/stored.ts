import type * as z from "zod";
import { JeevesError } from "../errors.js";
import { isRecord } from "../protocol/call.js";

/** Of everything that a batch keeps on disk or in Redis. */
export const VERSION = 1;

/** Checks a stored value against its format. `what` names it for the user. */
export function checkStored<Format extends z.ZodType>(
  format: Format,
  value: unknown,
  what: string,
  advice = "Remove it.",
): z.output<Format> {
  if (isRecord(value) && typeof value.version === "number" && value.version > VERSION) {
    throw new JeevesError(`${what} is in format ${value.version}, from a later Jeeves. Upgrade this one.`);
  }
  const result = format.safeParse(value);
  if (result.success) return result.data;
  const field = result.error.issues[0]?.path.join(".");
  throw new JeevesError(`${what} is damaged${field ? ` (at ${field})` : ""}, or is not Jeeves's. ${advice}`);
}
