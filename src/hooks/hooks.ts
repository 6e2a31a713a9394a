import { unlessAborted } from "../async/watchdog.js";
import type { Interceptor } from "../calls/interceptor.js";
import type { Middleware } from "../calls/middleware.js";
import type { Reviewer } from "../calls/reviewer.js";
import type { ApprovalRequest } from "../permissions/approval.js";
import type { AgentContext, Question } from "../toolkit/tool.js";
import type { HookEvent } from "./hook.js";
import type { HookHost, Runner } from "./runner.js";

type Agent = AgentContext["agent"];

const IDLE_MS = 60_000;
const toolHooks = () => import("./tool-hooks.js");
const runEvents = () => import("./run-events.js");

/** One run's hooks, as additions to its agent's options. Nothing loads for an event that has none. */
export class Hooks {
  #runner: Promise<Runner> | undefined;
  #starting: Promise<void> | undefined;
  #agent: Agent | undefined;
  #idle: NodeJS.Timeout | undefined;

  constructor(private readonly host: HookHost) {}

  readonly interceptor: Interceptor = async (call) =>
    this.has("PreToolUse") ? (await toolHooks()).beforeCall(await this.#load(), call) : undefined;

  /** Put it first, so that other middleware sees a hook's changes as changes of their own. */
  readonly middleware: Middleware = async (call, next) => {
    const wanted = call.id !== undefined && !call.byUser && this.has("PostToolUse", "PostToolUseFailure");
    return wanted ? (await toolHooks()).afterCall(await this.#load(), call, next) : next();
  };

  readonly reviewer: Reviewer = {
    review: async (answer, context) =>
      this.has("Stop") ? (await import("./stop-hooks.js")).reviewStop(await this.#load(), answer, context) : undefined,
  };

  has(...events: HookEvent[]): boolean {
    return this.host.hooks().some(({ event }) => events.includes(event));
  }

  /** The user may type while these hooks run. `beforeRun` waits for them. */
  start(agent: Agent, source: "startup" | "resume"): void {
    this.#agent = agent;
    this.#runStartHooks(agent, source);
    agent.on(({ type }) => {
      if (type === "step_start" || type === "run_end") clearTimeout(this.#idle);
      if (type !== "run_end" || !this.has("Notification")) return;
      const notify = () => this.#notify("idle_prompt", "Jeeves is waiting for your input");
      this.#idle = setTimeout(notify, IDLE_MS).unref();
    });
  }

  /** Throws if a hook objects to the new request. */
  async beforeRun(agent: Agent, request?: string, signal: AbortSignal = new AbortController().signal): Promise<void> {
    // The folder may have been trusted since the start.
    this.#runStartHooks(agent, "startup");
    if (this.#starting) await unlessAborted(this.#starting, signal);
    if (request === undefined || !this.has("UserPromptSubmit")) return;
    await (await runEvents()).submitRequest(await this.#load(), agent, request, signal);
  }

  /** Wraps a function that waits for the user, so that the Notification hooks hear of it. */
  announcing<Asked extends ApprovalRequest | Question, Answer>(
    ask: ((asked: Asked, signal: AbortSignal) => Answer) | undefined,
  ): typeof ask {
    if (!ask) return undefined;
    return (asked, signal) => {
      const about: ApprovalRequest | Question = asked;
      if ("tool" in about) this.#notify("permission_prompt", `Jeeves needs your permission to use ${about.tool.name}`);
      else this.#notify("elicitation_dialog", "Jeeves has a question for you");
      return ask(asked, signal);
    };
  }

  #runStartHooks(agent: Agent, source: string): void {
    if (!this.has("SessionStart", "UserPromptSubmit")) return;
    this.#starting ??= runEvents().then(async ({ startRun }) => startRun(await this.#load(), agent, source));
  }

  #notify(type: string, message: string): void {
    const agent = this.#agent;
    if (!agent || !this.has("Notification")) return;
    const fields = { notification_type: type, title: "Jeeves", message };
    void Promise.all([this.#load(), runEvents()]).then(([runner, { runAt }]) =>
      runner.inBackground((signal) => runAt(runner, agent, "Notification", fields, signal, type)),
    );
  }

  async close(agent: Agent): Promise<void> {
    clearTimeout(this.#idle);
    if (this.has("SessionEnd")) {
      const { signal } = new AbortController();
      await (await runEvents()).runAt(await this.#load(), agent, "SessionEnd", { reason: "other" }, signal, "other");
    }
    await (await this.#runner)?.close();
  }

  #load(): Promise<Runner> {
    this.#runner ??= import("./runner.js").then(({ Runner }) => new Runner(this.host));
    return this.#runner;
  }
}
