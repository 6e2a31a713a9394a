import type { Jeeves } from "../../agent/jeeves.js";
import { messageOf } from "../../errors.js";
import { Requests } from "../../runs/requests.js";
import type { SavedRun } from "../../runs/saved-run.js";
import type { Undo } from "../../undo/undo.js";

/** A run, with the agent that holds its state and the records of its changes. */
export interface OpenRun {
  run: SavedRun;
  undo: Undo;
  agent: Pick<Jeeves, "primeDirective" | "snapshot" | "restore" | "tell">;
}

/** Starts a request, and keeps what is needed to go back to before it. */
export function beginRequest({ run, undo, agent }: OpenRun, text: string, warn: (text: string) => void): void {
  const [id, before, previous] = [Requests.newId(), agent.snapshot(), run.lastMessageOffset];
  undo.beginRequest(text, id);
  agent.primeDirective = text;
  const offset = run.lastMessageOffset;
  // If the run cannot be saved, the agent has said so.
  if (offset === undefined || offset === previous) return;
  try {
    new Requests(run).save({ id, offset }, before);
  } catch (error) {
    warn(`This request cannot be rewound: ${messageOf(error)}`);
  }
}

/** From now on changes count towards the run's last request, with those that it made before it was stopped. */
export async function resumeRequest({ run, undo, agent }: OpenRun): Promise<void> {
  const requests = new Requests(run);
  const upgraded = requests.upgrade(agent.primeDirective);
  if (upgraded.length > 0) await undo.adopt(upgraded.filter(({ acted }) => acted));
  undo.beginRequest(agent.primeDirective, requests.starts().at(-1)?.id);
}
