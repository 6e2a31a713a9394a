import { TodoTool } from "../../tools/memory/todo.js";
import type { Jeeves } from "../agent/jeeves.js";
import type { TodoItem } from "../events/events.js";

/** The run's todo list. After a resume or a rewind, it is there once a prompt has been built. */
export function todoOf({ tools }: Pick<Jeeves, "tools">): readonly TodoItem[] {
  const tool = tools.get("todo");
  return tool instanceof TodoTool ? tool.state.items : [];
}
