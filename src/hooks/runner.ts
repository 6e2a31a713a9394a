import { setTimeout as sleep } from "node:timers/promises";
import type { Mode } from "../permissions/rules/policy.js";
import type { AgentContext } from "../toolkit/tool.js";
import { isWithin } from "../workspace/workspace.js";
import type { Hook, HookEvent } from "./hook.js";
import { type HookOutput, runHook } from "./run-hook.js";

/** How long the end of a run waits for hooks in the background, such as a notification on its way. */
const LAST_WAIT_MS = 2000;
const CLAUDE_MODES: Record<Mode, string> = {
  default: "default",
  "auto-edit": "acceptEdits",
  plan: "plan",
  yolo: "bypassPermissions",
};

/** The run that hooks are told about. */
export interface HookHost {
  hooks(): readonly Hook[];
  mode(): Mode;
  projectRoot(): string;
  id: string;
  /** The file of the run's records. */
  transcript?: string;
}

/** Where an event happens: in the run's own agent, or in a sub-agent. */
export interface Occasion {
  agent: AgentContext["agent"];
  root: string;
  environment: AgentContext["environment"];
  signal: AbortSignal;
}

/** Runs the hooks of an event side by side, and tells the user of those that fail. */
export class Runner {
  readonly #background = new Set<Promise<unknown>>();
  readonly #closing = new AbortController();

  constructor(private readonly host: HookHost) {}

  /** The event's hooks whose matcher takes one of these names. One that is defined twice runs once. */
  select(event: HookEvent, names?: readonly string[]): Hook[] {
    const fitting = this.host.hooks().filter((hook) => hook.event === event && (names?.some(hook.matches) ?? true));
    return [...new Map(fitting.map((hook) => [JSON.stringify([hook.command, hook.args, hook.if]), hook])).values()];
  }

  async run(hooks: readonly Hook[], fields: object, occasion: Occasion): Promise<HookOutput[]> {
    const { host } = this;
    const { agent, root, environment } = occasion;
    const common = {
      session_id: host.id,
      transcript_path: host.transcript ?? "",
      cwd: root,
      permission_mode: CLAUDE_MODES[host.mode()],
    };
    const projectRoot = host.projectRoot();
    // A hook that names its script by a relative path must find it when Jeeves starts in a subfolder.
    const place = { cwd: isWithin(projectRoot, root) ? projectRoot : root, projectRoot, environment };
    const start = async (hook: Hook, signal: AbortSignal): Promise<HookOutput> => {
      const output = await runHook(hook, { ...common, hook_event_name: hook.event, ...fields }, place, signal);
      if (output.warning) agent.emit({ type: "notice", level: "warning", text: output.warning });
      return output;
    };
    for (const hook of hooks) if (hook.async) this.inBackground((signal) => start(hook, signal));
    return Promise.all(hooks.filter((hook) => !hook.async).map((hook) => start(hook, occasion.signal)));
  }

  inBackground<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    const running = work(this.#closing.signal);
    const settled: Promise<unknown> = running.catch(() => {}).then(() => this.#background.delete(settled));
    this.#background.add(settled);
    return running;
  }

  async close(): Promise<void> {
    await Promise.race([Promise.all(this.#background), sleep(LAST_WAIT_MS, undefined, { ref: false })]);
    this.#closing.abort();
    await Promise.all(this.#background);
  }
}

/** The texts that hooks gave for one field. */
export function all(outputs: readonly HookOutput[], field: "block" | "context" | "stop"): string[] {
  return outputs.flatMap((output) => output[field] ?? []);
}
