import { basename } from "node:path";
import manifest from "../../../package.json" with { type: "json" };
import { homeRelative } from "../display/paths.js";
import type { Session } from "../session.js";
import { describeLoaded } from "../setup/loaded.js";
import { todoOf } from "../todo.js";
import { branchOf } from "./branch.js";
import { replay } from "./replay.js";
import type { Status, Surface } from "./surface.js";

/** What the footer shows. During a run the prompt's size comes with each step, and is not measured here. */
export async function statusOf(
  { agent, permissions, stepping, workspace }: Session,
  measure: boolean,
): Promise<Partial<Status>> {
  // A prompt that cannot be built is reported by the request that needs it.
  const prompt = measure ? await agent.previewPrompt().catch(() => undefined) : undefined;
  const todo = todoOf(agent);
  const size = prompt && { tokens: prompt.tokens, budget: prompt.budget };
  const branch = branchOf(workspace.root);
  const place = `${basename(workspace.root)}${branch ? ` (${branch})` : ""}`;
  return { place, model: agent.model.id, mode: permissions.mode, stepping, usage: agent.usage, todo, ...size };
}

/** Says where Jeeves works and, for a resumed run, what has been said. */
export function greet(session: Session, surface: Surface, first: boolean): void {
  const folder = homeRelative(session.workspace.root);
  const loaded = first && describeLoaded(session);
  if (first) surface.print(`Jeeves ${manifest.version} in ${folder} · /help lists the commands`, "dim");
  if (loaded) surface.print(loaded, "dim");
  if (session.agent.primeDirective) recap(session, surface);
  else if (!first) surface.print("A new run. /resume brings back the last.", "dim");
}

function recap({ id, run, unfinished }: Session, surface: Surface): void {
  surface.print(`Resumed ${id}`, "dim");
  replay(run, surface);
  if (unfinished) surface.print("This request is unfinished. /continue goes on.", "warning");
}
