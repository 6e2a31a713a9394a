import * as z from "zod";
import { ToolError } from "../../src/errors.js";
import type { Effect } from "../../src/permissions/gate.js";
import { Tool, type ToolContext, type ToolResult } from "../../src/toolkit/tool.js";
import { itemLine, itemsNamed, type NumberedList, references, texts } from "./numbered.js";
import { say } from "./words.js";

const LONGEST_NOTES = 12_000;

const parameters = z.object({ add: texts, remove: references, clear: z.boolean().default(false) });

/** What the agent has chosen to remember, shown in every prompt. No note is ever dropped unasked. */
export class NotesTool extends Tool<z.output<typeof parameters>> {
  readonly stopToken = "</notes>";
  override stopping = false;
  override effect: Effect = "none";
  override readonly parameters = parameters;
  override state: NumberedList<{ id: number; text: string }> = { items: [], nextId: 1 };

  get systemDescription(): string {
    return say("notes");
  }

  override get statusPrompt(): string {
    const lines = this.state.items.map(({ id, text }) => itemLine(id, text));
    return lines.length > 0 ? [say("notes_status"), ...lines].join("\n") : "";
  }

  execute({ add, remove, clear }: z.output<typeof parameters>, { room }: ToolContext): ToolResult {
    let { nextId } = this.state;
    const removed = clear ? this.state.items : itemsNamed(this.state.items, remove);
    const items = this.state.items.filter((item) => !removed.includes(item));
    for (const text of add) if (!items.some((item) => item.text === text)) items.push({ id: nextId++, text });
    const limit = Math.min(LONGEST_NOTES, Math.floor(room * 0.6));
    if (add.length > 0 && items.reduce((sum, { text }) => sum + text.length, 0) > limit) {
      throw new ToolError(say("notes_full", { limit }));
    }
    this.state = { items, nextId };
    return { text: say("notes_result", { count: items.length }), shownInView: true };
  }
}
