import { UsageError } from "../errors.js";
import { commandEnvironment } from "../permissions/environment.js";
import type { AgentContext } from "../toolkit/tool.js";
import { HookContextTool } from "./context-tool.js";
import type { HookEvent } from "./hook.js";
import { all, type Runner } from "./runner.js";

type Agent = AgentContext["agent"];

/** Runs the SessionStart hooks, and keeps what they print in the prompt. */
export async function startRun(runner: Runner, agent: Agent, source: string): Promise<void> {
  const fields = { source, model: agent.model.id };
  const outputs = await runner.inBackground((signal) => runAt(runner, agent, "SessionStart", fields, signal, source));
  for (const text of all(outputs, "block")) agent.emit({ type: "notice", level: "warning", text });
  HookContextTool.set(agent, "session", all(outputs, "context"));
}

/** Runs the UserPromptSubmit hooks, and throws if one objects to the request. */
export async function submitRequest(runner: Runner, agent: Agent, prompt: string, signal: AbortSignal): Promise<void> {
  const outputs = await runAt(runner, agent, "UserPromptSubmit", { prompt }, signal);
  signal.throwIfAborted();
  const objections = [...all(outputs, "block"), ...all(outputs, "stop")];
  if (objections.length > 0) throw new UsageError(`A hook blocked this request: ${objections.join("\n")}`);
  HookContextTool.set(agent, "request", all(outputs, "context"));
}

/** `kind` is what the event's matchers look at, where they look at anything. */
export function runAt(
  runner: Runner,
  agent: Agent,
  event: HookEvent,
  fields: object,
  signal: AbortSignal,
  kind?: string,
) {
  const { cwd: root = process.cwd(), environment = process.env, toolSettings } = agent.options;
  const hooks = runner.select(event, kind === undefined ? undefined : [kind]).filter((hook) => hook.if === undefined);
  return runner.run(hooks, fields, {
    agent,
    root,
    signal,
    environment: commandEnvironment(environment, [], toolSettings?.terminal),
  });
}
