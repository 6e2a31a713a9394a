import * as z from "zod";
import type { TodoItem } from "../../src/events/events.js";
import type { Effect } from "../../src/permissions/gate.js";
import { Tool, type ToolResult } from "../../src/toolkit/tool.js";
import { itemLine, itemsNamed, type NumberedList, references, texts } from "./numbered.js";
import { say } from "./words.js";

/** Finished items beyond these are only counted, so that the list stays short in a long run. */
const DONE_SHOWN = 5;
const DONE_KEPT = 50;

const parameters = z.object({ add: texts, done: references, remove: references });

/** The agent's plan, shown in every prompt. */
export class TodoTool extends Tool<z.output<typeof parameters>> {
  readonly stopToken = "</todo>";
  override stopping = false;
  override effect: Effect = "none";
  override readonly parameters = parameters;
  override state: NumberedList<TodoItem> = { items: [], nextId: 1 };

  get systemDescription(): string {
    return say("todo");
  }

  override get statusPrompt(): string {
    const { items } = this.state;
    if (items.length === 0) return "";
    const hidden = items.filter(({ done }) => done).slice(0, -DONE_SHOWN);
    const shown = items.filter((item) => !hidden.includes(item));
    const lines = shown.map(({ id, text, done }) => itemLine(id, `[${done ? "x" : " "}] ${text}`));
    const count = hidden.length > 0 ? ` ${say("todo_folded", { count: hidden.length })}` : "";
    return [say("todo_status") + count, ...lines].join("\n");
  }

  execute({ add, done, remove }: z.output<typeof parameters>): ToolResult {
    let { items, nextId } = structuredClone(this.state);
    for (const text of add) {
      if (!items.some((item) => item.text === text && !item.done)) items.push({ id: nextId++, text, done: false });
    }
    for (const item of itemsNamed(items, done)) item.done = true;
    const removed = [...itemsNamed(items, remove), ...items.filter((item) => item.done).slice(0, -DONE_KEPT)];
    items = items.filter((item) => !removed.includes(item));
    this.state = { items, nextId };
    const text = say("todo_result", { done: items.filter((item) => item.done).length, total: items.length });
    return { text, shownInView: true, details: { todo: structuredClone(items) } };
  }
}
