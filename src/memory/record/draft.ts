import { cutMiddle } from "../../text/shorten.js";
import { cutNotice, wording } from "../../text/wording.js";
import { type Entry, isUsers } from "./entry.js";
import type { Omitted, RunRecord } from "./record.js";
import { shortRemark } from "./remarks.js";

/** The tokens of an entry's heading. */
const HEADING = { users: 22, other: 6 };

/** An entry with its size in tokens, which is 0 once it is dropped. */
export type Item = Entry & { size: number };

/** A record while it is being shrunk. */
export class Draft {
  readonly items: Item[];
  private readonly omitted: Omitted;
  private changed = false;

  constructor(
    private readonly record: RunRecord,
    private readonly count: (text: string) => number,
    private readonly canRecall: boolean,
  ) {
    this.omitted = { ...record.omitted };
    this.items = record.blocks.flat().map((entry) => ({ ...entry, size: this.measure(entry) }));
  }

  /** A remark becomes as short as remarks get, and any other text keeps `length` characters of its opening and end. */
  cut(item: Item, length: number): void {
    const gap = (): string => (this.canRecall ? cutNotice(item.step, true) : wording("cut_for_good"));
    const text = item.kind === "remark" ? shortRemark(item.text) : cutMiddle(item.text, length, gap);
    if (text.length >= item.text.length) return;
    item.text = text;
    item.size = this.measure(item);
    this.changed = true;
  }

  cutToTokens(item: Item, tokens: number): void {
    for (let length = item.text.length; item.size > tokens && length > 50; ) {
      length = Math.floor(length * Math.min(0.9, tokens / item.size));
      this.cut(item, length);
    }
  }

  readonly drop = (item: Item): void => {
    const { omitted } = this;
    const { kind, step } = item;
    if (kind === "request" || kind === "addition") omitted.requests = (omitted.requests ?? 0) + 1;
    else if (kind !== "notice") omitted[kind] = Math.max(omitted[kind] ?? 0, step);
    item.size = 0;
    this.changed = true;
  };

  /** The very same record if nothing was changed, so that its blocks stay in the provider's cache. */
  toRecord(): RunRecord {
    if (!this.changed) return this.record;
    return { blocks: [this.items.flatMap(({ size, ...entry }) => (size > 0 ? [entry] : []))], omitted: this.omitted };
  }

  private measure(entry: Entry): number {
    return this.count(entry.text) + (isUsers(entry) ? HEADING.users : HEADING.other);
  }
}

export function sizeOf(items: readonly Item[]): number {
  return items.reduce((sum, { size }) => sum + size, 0);
}

/** Changes `items` one by one, until `whole`, which they are part of, has at most `target` tokens. */
export function reduce(
  whole: readonly Item[],
  target: number,
  items: readonly Item[],
  change: (item: Item) => void,
): void {
  let size = sizeOf(whole);
  for (const item of items) {
    if (size <= target) return;
    const before = item.size;
    if (before > 0) change(item);
    size += item.size - before;
  }
}
