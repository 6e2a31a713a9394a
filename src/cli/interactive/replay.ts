import type { Journal } from "../../memory/journal.js";
import { conversationIn } from "../../runs/conversation.js";
import { counted } from "../display/figures.js";
import { eventsOf } from "../display/step-events.js";
import type { Surface } from "./surface.js";

/** More would outrun a terminal's scrollback, and keep the user waiting. */
const MOST_TURNS = 300;

/** Shows the conversation so far: each message and answer, and a line for each call. */
export function replay(journal: Journal, surface: Pick<Surface, "print" | "echo" | "show">): void {
  const turns = conversationIn(journal);
  const hidden = turns.slice(0, -MOST_TURNS);
  const steps = hidden.filter(({ type }) => type === "step").length;
  if (hidden.length > 0) {
    const left = `${counted(hidden.length - steps, "message")} and ${counted(steps, "step")}`;
    surface.print(`The first ${left} are not shown. /export writes out the whole run.`, "dim");
  }
  for (const turn of turns.slice(-MOST_TURNS)) {
    if (turn.type === "step") for (const event of eventsOf(turn.step)) surface.show(event);
    else surface.echo(turn.text);
  }
}
