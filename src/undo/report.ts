import wording from "../../prompts/undo.md";
import { phrases } from "../text/phrases.js";
import { oneLine } from "../text/shorten.js";
import type { Change, RecordedRequest } from "./request-log.js";

const say = phrases(wording);
const MAX_LISTED = 20;

const WORDS = {
  undo: {
    nothing: "Nothing to undo: no changes are on record here. They are kept by the folder that Jeeves started in.",
    did: "Undid",
    version: "the earlier version",
    notice: "undone",
  },
  redo: {
    nothing: "Nothing to redo. An undo can be redone until Jeeves next changes a file.",
    did: "Redid",
    version: "Jeeves's version",
    notice: "redone",
  },
};

export interface UndoResult {
  /** The requests that were undone or redone, in that order. Empty when there was nothing to do. */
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

/** Gathers what an undo or a redo did. Folders come and go with their files, and are not mentioned. */
export class Report {
  readonly #requests: RecordedRequest[] = [];
  readonly #restored = new Set<string>();
  readonly #kept = new Map<string, string>();
  readonly #words: (typeof WORDS)["undo"];

  constructor(action: keyof typeof WORDS) {
    this.#words = WORDS[action];
  }

  begin(request: RecordedRequest): void {
    this.#requests.push(request);
  }

  restore(path: string, steps: readonly Change[]): void {
    if (!onlyFolder(steps)) this.#restored.add(path);
  }

  keep(path: string, steps: readonly Change[], reason: string, copy?: string): void {
    if (!onlyFolder(steps)) this.#kept.set(path, copy ? `${reason}; ${this.#words.version} is ${copy}` : reason);
  }

  result(): UndoResult {
    const requests = this.#requests.map(({ text }) => text);
    const restored = [...this.#restored].sort();
    const kept = [...this.#kept].sort().map(([path, reason]) => ({ path, reason }));
    if (requests.length === 0) return { requests, restored, kept, summary: this.#words.nothing };
    const titles = requests.map((text) => `"${oneLine(text, 60)}"`).join(", ");
    const summary = [
      restored.length > 0 ? `${this.#words.did} ${titles}:` : `No file was restored for ${titles}.`,
      ...listed(restored).map((line) => `  ${line}`),
      ...(kept.length > 0 ? ["Not restored:"] : []),
      ...listed(kept.map(({ path, reason }) => `${path}: ${reason}`)).map((line) => `  ${line}`),
      ...(this.#requests.some(({ incomplete }) => incomplete) ? [INCOMPLETE] : []),
    ].join("\n");
    const notice =
      restored.length > 0 ? say(this.#words.notice, { titles, files: listed(restored).join(", ") }) : undefined;
    return { requests, restored, kept, summary, notice };
  }
}

export const INCOMPLETE = "A command's changes were not recorded. Check the project for what it did.";

function listed(lines: readonly string[]): string[] {
  const more = lines.length - MAX_LISTED;
  return [...lines.slice(0, MAX_LISTED).map((line) => oneLine(line, 500)), ...(more > 0 ? [`and ${more} more`] : [])];
}

function onlyFolder(steps: readonly Change[]): boolean {
  const was = (kind: string): boolean => steps.some(({ before, after }) => before.kind === kind || after.kind === kind);
  return was("folder") && !was("file") && !was("link");
}
