import { isClosedModel } from "../catalog/families.js";
import { ModelError, type ModelEvent } from "../model.js";

/** The end of a reply that is checked, and the longest passage whose repeats are noticed in it. */
const SPAN = 6000;
const LONGEST_PASSAGE = 1500;
/** A file may well repeat itself for a while. A loop goes on for this long too. */
const PATIENCE_MS = 3000;
/** A hosted model stops at its output limit, so this much is left to that. */
const WITHIN_OUTPUT_LIMIT = 200_000;

/** Passes a reply on, and cuts it off once it only repeats one passage. A local server would never stop it. */
export async function* withoutEndlessRepeats(
  events: AsyncIterable<ModelEvent>,
  model: string,
): AsyncIterable<ModelEvent> {
  let unchecked = isClosedModel(model) ? -WITHIN_OUTPUT_LIMIT : 0;
  let tail = "";
  let since: number | undefined;
  for await (const event of events) {
    yield event;
    if (event.type !== "text" && event.type !== "reasoning") continue;
    tail += event.text;
    unchecked += event.text.length;
    if (unchecked < 200) continue;
    unchecked = 0;
    tail = tail.slice(-SPAN);
    since = repeats(tail) ? (since ?? Date.now()) : undefined;
    if (since !== undefined && Date.now() - since > PATIENCE_MS) {
      throw new ModelError(
        "transient",
        "The model repeated itself without end, so its reply was cut off. If this goes on, try another model.",
      );
    }
  }
}

function repeats(text: string): boolean {
  if (text.length < SPAN) return false;
  const period = text.indexOf(text.slice(0, LONGEST_PASSAGE), 1);
  return period > 0 && period <= LONGEST_PASSAGE && text.slice(period) === text.slice(0, -period);
}
