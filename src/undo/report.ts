import wording from "../../prompts/undo.md";
import { phrases } from "../text/phrases.js";
import { oneLine } from "../text/shorten.js";
import type { Change, RecordedRequest } from "./request-log.js";

const say = phrases(wording);
const MAX_LISTED = 20;

export interface UndoResult {
  /** The requests that were taken back, newest first. Empty when there was nothing to undo. */
  requests: string[];
  /** The files that were put back or removed. */
  restored: string[];
  /** The files that are not as they were before. */
  kept: { path: string; reason: string }[];
  /** All of this, for the user. */
  summary: string;
  /** For `Jeeves.tell`. */
  notice?: string;
}

/** Gathers what an undo did. Folders come and go with their files, and are not mentioned. */
export class Report {
  readonly #requests: RecordedRequest[] = [];
  readonly #restored = new Set<string>();
  readonly #kept = new Map<string, string>();

  begin(request: RecordedRequest): void {
    this.#requests.push(request);
  }

  restore(path: string, steps: readonly Change[]): void {
    if (!onlyFolder(steps)) this.#restored.add(path);
  }

  keep(path: string, steps: readonly Change[], reason: string, copy?: string): void {
    if (!onlyFolder(steps)) this.#kept.set(path, copy ? `${reason}; the earlier version is ${copy}` : reason);
  }

  result(): UndoResult {
    const requests = this.#requests.map(({ text }) => text);
    const restored = [...this.#restored].sort();
    const kept = [...this.#kept].sort().map(([path, reason]) => ({ path, reason }));
    if (requests.length === 0) return { requests, restored, kept, summary: NOTHING };
    const titles = requests.map((text) => `"${oneLine(text, 60)}"`).join(", ");
    const summary = [
      restored.length > 0 ? `Undid ${titles}:` : `No file was restored for ${titles}.`,
      ...listed(restored).map((line) => `  ${line}`),
      ...(kept.length > 0 ? ["Not restored:"] : []),
      ...listed(kept.map(({ path, reason }) => `${path}: ${reason}`)).map((line) => `  ${line}`),
      ...(this.#requests.some(({ incomplete }) => incomplete) ? [INCOMPLETE] : []),
    ].join("\n");
    const notice = restored.length > 0 ? say("undone", { titles, files: listed(restored).join(", ") }) : undefined;
    return { requests, restored, kept, summary, notice };
  }
}

const NOTHING = "Nothing to undo: no changes are on record here. They are kept by the folder that Jeeves started in.";
export const INCOMPLETE = "A command's changes were not recorded. Check the project for what it did.";

function listed(lines: readonly string[]): string[] {
  const more = lines.length - MAX_LISTED;
  return [...lines.slice(0, MAX_LISTED).map((line) => oneLine(line, 500)), ...(more > 0 ? [`and ${more} more`] : [])];
}

function onlyFolder(steps: readonly Change[]): boolean {
  const kinds = steps.flatMap(({ before, after }) => [before.kind, after.kind]);
  return kinds.includes("folder") && !kinds.includes("file") && !kinds.includes("link");
}
