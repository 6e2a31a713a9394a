import * as z from "zod";
import { ToolError } from "../../src/errors.js";
import { oneLine } from "../../src/text/shorten.js";
import { say } from "./words.js";

/** An item keeps its number for good, so a number that the model read some steps ago still means the same. */
export interface NumberedList<Item extends { id: number; text: string }> {
  items: Item[];
  nextId: number;
}

export const texts = z.array(z.string().trim().min(1)).default([]);
export const references = z.array(z.union([z.string(), z.number()])).default([]);

/** The items that are named by number, by a list of numbers, or by words that only one of them has. */
export function itemsNamed<Item extends { id: number; text: string }>(
  items: readonly Item[],
  names: readonly (string | number)[],
): Item[] {
  const single = names.map(String).flatMap((name) => (/^[#\d,\s]+$/.test(name) ? (name.match(/\d+/g) ?? []) : [name]));
  return single.map((name) => {
    const exact = items.find(({ id, text }) => String(id) === name || text === name || `${id}. ${text}` === name);
    const partial = /^\d*$/.test(name)
      ? []
      : items.filter(({ text }) => text.toLowerCase().includes(name.toLowerCase()));
    const item = exact ?? (partial.length === 1 ? partial[0] : undefined);
    if (!item) throw new ToolError(say("todo_missing", { item: oneLine(name, 80) }));
    return item;
  });
}

/** Indents an item's later lines, so that none can pass for another item or for a heading of the prompt. */
export function itemLine(id: number, text: string): string {
  return `${id}. ${text.replaceAll("\n", "\n   ")}`;
}
