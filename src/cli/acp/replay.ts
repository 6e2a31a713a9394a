import type { Jeeves } from "../../agent/jeeves.js";
import { conversationIn } from "../../runs/conversation.js";
import { eventsOf } from "../display/step-events.js";
import { todoOf } from "../todo.js";
import type { Editor } from "./editor.js";
import type { Reporter } from "./reporter.js";

/** Tells a saved run again: its requests, prose, calls and todo list. */
export async function replay(agent: Jeeves, editor: Editor, reporter: Reporter): Promise<void> {
  for (const turn of conversationIn(agent.journal)) {
    if (turn.type === "step") for (const event of eventsOf(turn.step)) reporter.show(event);
    else editor.say(turn.text, "user_message_chunk");
  }
  await showTodo(agent, reporter);
}

/** For when the todo list may have changed without a call, as in a rewind. */
export async function showTodo(agent: Jeeves, reporter: Reporter): Promise<void> {
  // A prompt that cannot be built is reported by the request that needs it.
  await agent.previewPrompt().catch(() => {});
  reporter.showPlan(todoOf(agent));
}
