import { basename } from "node:path";
import manifest from "../../../package.json" with { type: "json" };
import { TodoTool } from "../../../tools/memory/todo.js";
import { oneLine } from "../../text/shorten.js";
import { homeRelative } from "../display/paths.js";
import { describeLoaded } from "../loaded.js";
import type { Session } from "../session.js";
import { branchOf } from "./branch.js";
import type { Status, Surface } from "./surface.js";

/** What the footer shows. During a run the prompt's size comes with each step, and is not measured here. */
export async function statusOf(
  { agent, permissions, stepping, workspace }: Session,
  measure: boolean,
): Promise<Partial<Status>> {
  // A prompt that cannot be built is reported by the request that needs it.
  const prompt = measure ? await agent.previewPrompt().catch(() => undefined) : undefined;
  const tool = agent.tools.get("todo");
  const todo = tool instanceof TodoTool ? tool.state.items : [];
  const size = prompt && { tokens: prompt.tokens, budget: prompt.budget };
  const branch = branchOf(workspace.root);
  const place = `${basename(workspace.root)}${branch ? ` (${branch})` : ""}`;
  return { place, model: agent.model.id, mode: permissions.mode, stepping, usage: agent.usage, todo, ...size };
}

/** Says where Jeeves works and, for a run that is taken up, where that stood. */
export function greet(session: Session, surface: Surface, first: boolean): void {
  const folder = homeRelative(session.workspace.root);
  const loaded = first && describeLoaded(session);
  if (first) surface.print(`Jeeves ${manifest.version} in ${folder} · /help lists the commands`, "dim");
  if (loaded) surface.print(loaded, "dim");
  if (session.agent.primeDirective) recap(session, surface);
  else if (!first) surface.print("A new run. /resume brings back the last.", "dim");
}

function recap({ id, agent, answer }: Session, surface: Surface): void {
  surface.print(`Resumed ${id}`, "dim");
  surface.echo(oneLine(agent.primeDirective, 300));
  if (answer === undefined) surface.print("This request is unfinished. /continue goes on.", "warning");
  else {
    surface.show({ type: "text", text: answer });
    surface.show({ type: "run_end", status: "answered", answer, steps: 0, usage: agent.usage });
  }
}
