import { ToolError } from "../../../src/errors.js";
import { cutMiddle } from "../../../src/text/shorten.js";
import type { AgentContext } from "../../../src/toolkit/tool.js";
import { unifiedDiff } from "../../../src/workspace/line-diff.js";
import { digestOf } from "../content/content.js";
import { say } from "../words.js";

/** A file as the model last saw it. With no digest, the model saw that it did not exist. */
interface Sighting {
  key: string;
  digest?: string;
}

const MAX_SIGHTINGS = 200;
const MAX_UNSEEN_EDITS = 20;
const MAX_KEPT_LENGTH = 200_000;

/** The state holds only digests, so as to stay small. While the process lives, the text lets a change be shown. */
const texts = new WeakMap<Sighting, string>();

/** What the model knows of each file, so that it never writes over a change that it has not seen. */
export class SeenFiles {
  readonly #sightings: Sighting[];

  constructor(private readonly context: AgentContext) {
    this.#sightings = context.shared("seen_files", (): Sighting[] => []);
  }

  /** The files that the model has seen, or has edited unseen. */
  get keys(): string[] {
    return [...this.#sightings.map(({ key }) => key), ...this.#editedUnseen];
  }

  recordUnseenEdit(key: string): void {
    const keys = this.#editedUnseen;
    if (!keys.includes(key) && keys.push(key) > MAX_UNSEEN_EDITS) keys.shift();
  }

  has(key: string): boolean {
    return this.#find(key) !== undefined;
  }

  /** `text` is undefined for a file that does not exist. */
  record(key: string, text: string | undefined, digest = text === undefined ? undefined : digestOf(text)): void {
    const old = this.#sightings.findIndex((sighting) => sighting.key === key);
    if (old >= 0) this.#sightings.splice(old, 1);
    const sighting = { key, ...(digest && { digest }) };
    if (text !== undefined && text.length <= MAX_KEPT_LENGTH) texts.set(sighting, text);
    if (this.#sightings.push(sighting) > MAX_SIGHTINGS) this.#sightings.shift();
  }

  /** A file that is gone has nothing left to lose, and one that was never seen has nothing to differ from. */
  isStale(key: string, text: string | undefined): boolean {
    const sighting = this.#find(key);
    return sighting !== undefined && text !== undefined && sighting.digest !== digestOf(text);
  }

  /** The refusal shows the change, so the same call may be made again. */
  refuse(key: string, name: string, text: string | undefined): ToolError {
    const sighting = this.#find(key);
    const old = sighting && texts.get(sighting);
    const news = old === undefined ? text : unifiedDiff(name, old, text);
    const shown = this.#fitted(news ?? "");
    this.record(key, text);
    const body =
      text === undefined ? say("stale-gone") : say(old === undefined ? "stale-text" : "stale-diff", { shown });
    return new ToolError(`${say("stale", { name })}\n${body}`);
  }

  /** For an overwrite of a file that the model never opened. This refusal too may be answered with the same call. */
  refuseUnread(key: string, name: string, text: string): ToolError {
    this.record(key, text);
    return new ToolError(say("unread", { name, shown: this.#fitted(text) }));
  }

  get #editedUnseen(): string[] {
    return this.context.shared("edited_unseen", (): string[] => []);
  }

  #fitted(text: string): string {
    return cutMiddle(text, this.context.room / 2, () => say("change-cut"));
  }

  #find(key: string): Sighting | undefined {
    return this.#sightings.find((sighting) => sighting.key === key);
  }
}
