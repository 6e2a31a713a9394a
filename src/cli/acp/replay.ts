import type { Jeeves } from "../../agent/jeeves.js";
import type { TodoItem } from "../../events/events.js";
import { gather } from "../../memory/journal.js";
import { summarize } from "../../memory/step.js";
import type { Editor } from "./editor.js";
import type { Reporter } from "./reporter.js";

const LONGEST_SUMMARY = 200;

/** Tells a saved run again: its requests, prose, calls and plan. Diffs and reasoning are not part of the record. */
export async function replay(agent: Jeeves, editor: Editor, reporter: Reporter): Promise<void> {
  const records = gather(agent.journal, (record) => (["request", "step"].includes(record.type) ? record : undefined));
  for (const record of records) {
    if (record.type === "request") editor.say(record.text, "user_message_chunk");
    if (record.type !== "step") continue;
    editor.say(record.whole.remark);
    for (const { tool, args, status, text } of record.whole.calls) {
      reporter.show({ type: "call_start", id: "", tool, args, summary: summarize(args, LONGEST_SUMMARY) });
      reporter.show({ type: "call_end", id: "", tool, status, text });
    }
  }
  await agent.previewPrompt();
  const todo = agent.tools.get("todo")?.state as { items: TodoItem[] } | undefined;
  if (todo?.items.length) reporter.showPlan(todo.items);
}
