import { Jeeves } from "../../agent/jeeves.js";
import type { JeevesOptions } from "../../agent/options.js";
import { ScriptedModel } from "../../models/scripted.js";
import { agentOptions } from "../agent-options.js";
import type { Setup } from "./setup.js";

/** Lends an agent that takes no step, so that a check starts a tool just as a run would. */
export async function withIdleAgent<Result>(
  { settings }: Setup,
  options: Partial<JeevesOptions>,
  work: (agent: Jeeves) => Promise<Result>,
): Promise<Result> {
  const agent = new Jeeves({ ...agentOptions(settings.values), client: new ScriptedModel([]), ...options });
  return work(agent).finally(() => agent.close());
}
