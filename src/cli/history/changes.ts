import { UsageError } from "../../errors.js";
import { oneLine } from "../../text/shorten.js";
import type { Undo } from "../../undo/undo.js";
import type { Surface } from "../interactive/surface.js";

/** The number that may follow `undo` or `diff`. */
export function requestCount(typed: string): number {
  if (/^([1-9]\d{0,8})?$/.test(typed)) return Number(typed || 1);
  throw new UsageError(`${JSON.stringify(typed)} is not a number of requests. Give a whole number from 1.`);
}

export async function showChanges(undo: Undo, count: number, out: Pick<Surface, "print">): Promise<void> {
  const { requests, text } = await undo.diff(count);
  if (!text) return out.print("No changes are recorded.", "dim");
  out.print(requests.map((request) => `Changes for: ${oneLine(request, 100)}`).join("\n"), "dim");
  out.print(text, "diff");
}
