import type { Journal } from "../../memory/journal.js";
import { type Step, summarize } from "../../memory/step.js";
import { conversationIn } from "../../runs/conversation.js";
import { counted } from "../display/figures.js";
import type { Surface } from "./surface.js";

/** More would outrun a terminal's scrollback, and keep the user waiting. */
const MOST_TURNS = 300;
const LONGEST_SUMMARY = 200;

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
    if (turn.type === "step") replayStep(turn.step, surface);
    else surface.echo(turn.text);
  }
}

function replayStep({ number, remark, calls }: Step, surface: Pick<Surface, "show">): void {
  if (remark) surface.show({ type: "text", text: remark });
  for (const [index, { tool, args, status, text }] of calls.entries()) {
    const id = `saved-${number}-${index}`;
    surface.show({ type: "call_start", id, tool, args, summary: summarize(args, LONGEST_SUMMARY) });
    surface.show({ type: "call_end", id, tool, status, text });
  }
  surface.show({ type: "step_end", step: number });
}
