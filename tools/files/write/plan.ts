import type { Document } from "../content/document.js";
import type { Target } from "../paths/target.js";

/** An overwrite of an unread file may drop this many characters, which the result then shows. */
const MAX_UNREAD_LOSS = 1000;

export interface Revision {
  /** The whole new text. */
  text: string;
  /** A sentence for the model, after the outcome. */
  note?: string;
  /** The call quoted all that it replaces, so it destroys nothing unseen even in a file that has changed. */
  anchored?: boolean;
  /** The call gave the whole text, whatever the file held. */
  whole?: boolean;
}

/** A change that has been worked out, and not yet written. */
export interface Plan {
  target: Target;
  before: Document | undefined;
  after: Document;
  diff: string;
  revision: Revision;
  /** The file has changed since the model last saw it. */
  stale: boolean;
  /** The lines that an overwrite drops from a file that the model has never seen. */
  unread: string;
}

export function losesUnseenText({ stale, revision, unread }: Plan): boolean {
  return (stale && !revision.anchored) || unread.length > MAX_UNREAD_LOSS;
}
