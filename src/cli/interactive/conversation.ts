import { UsageError } from "../../errors.js";
import type { RunResult } from "../../events/events.js";
import type { Settings } from "../../settings/settings.js";
import { EXIT_CODES, exitCodeOf, explain } from "../exit.js";
import { mentionedFiles } from "../input/mentions.js";
import { hideSecrets, looksLikeKey } from "../input/secrets.js";
import { awaitsApproval, carryOutPlan } from "../plan/review.js";
import { Session } from "../session.js";
import type { Controls, SlashCommand } from "../slash/command.js";
import { withMarkdownCommands } from "../slash/markdown.js";
import { askApproval } from "./approval.js";
import { parseMessage } from "./message.js";
import { runOwnCommand } from "./own-command.js";
import { askAboutPlan } from "./plan-question.js";
import { greet, statusOf } from "./status.js";
import { Steering } from "./steering.js";
import type { Prompt, Surface } from "./surface.js";

/** Takes the user's messages one at a time: requests, `/commands` and `!commands`. */
export class Conversation implements Controls {
  private session!: Session;
  private code = EXIT_CODES.answered;
  private running = false;
  private readonly steering = new Steering((text) => this.steer(text));
  /** What the user typed in place of a choice about a plan. It is their next message. */
  private typedAtPlan: string | undefined;

  constructor(
    private readonly surface: Surface,
    private readonly settings: Settings,
    private readonly builtIn: readonly SlashCommand[],
    private readonly leaving: AbortController,
  ) {}

  get commands(): readonly SlashCommand[] {
    return this.session ? withMarkdownCommands(this.builtIn, this.session) : this.builtIn;
  }

  /** Goes on until the user leaves. Gives the exit code of the last message that went wrong, for a script. */
  async hold(first: string[]): Promise<number> {
    while (!this.leaving.signal.aborted) {
      await this.refresh();
      const message = await this.nextMessage(first);
      if (message === undefined) break;
      await this.attend(message);
    }
    return this.code;
  }

  async switchTo(resume?: string | true): Promise<void> {
    const { surface, settings } = this;
    const previous: Session | undefined = this.session;
    const asker = { ask: this.ask.bind(this), print: surface.print.bind(surface) };
    this.session = await Session.open({
      settings,
      resume,
      onEvent: (event) => {
        surface.show(event);
        this.steering.follow(event);
      },
      onPartialCall: (call) => surface.showPartial?.(call),
      ask: asker.ask,
      approve: (request, signal) => askApproval(request, asker, this.session.workspace, signal),
    });
    this.session.stepping = previous?.stepping ?? false;
    await previous?.close();
    surface.log?.clear();
    greet(this.session, surface, previous === undefined);
  }

  async request(text: string, signal: AbortSignal): Promise<void> {
    const open = mentionedFiles(text, this.session.workspace);
    await this.follow(this.session.request(text, { signal, open }), signal);
  }

  async proceed(signal: AbortSignal): Promise<void> {
    if (!this.session.unfinished) throw new UsageError("There is no unfinished request. Type a new one.");
    await this.follow(this.session.proceed({ signal }), signal);
  }

  leave(): void {
    this.leaving.abort();
  }

  /** Gives the id of the run, if there is one to come back to. */
  async close(): Promise<string | undefined> {
    await this.session?.close();
    return this.session?.agent.primeDirective ? this.session.id : undefined;
  }

  private async nextMessage(first: string[]): Promise<string | undefined> {
    const { typedAtPlan } = this;
    this.typedAtPlan = undefined;
    if (typedAtPlan !== undefined) return typedAtPlan;
    // A message may have been queued in the last moment of a run.
    const given = this.steering.waiting.shift() ?? first.shift();
    if (given !== undefined) this.surface.echo(given);
    return given ?? this.surface.read();
  }

  private async attend(message: string): Promise<void> {
    const interrupt = new AbortController();
    const signal = AbortSignal.any([interrupt.signal, this.leaving.signal]);
    const wholeOutput = message.startsWith("!");
    this.surface.work = {
      offer: (typed) => this.offer(typed, signal),
      queued: this.steering.waiting,
      withdraw: () => this.steering.withdraw(),
      interrupt: () => interrupt.abort(),
      wholeOutput,
    };
    await this.carryOut(message, signal);
    this.surface.work = undefined;
  }

  /** Whatever goes wrong is told, and the conversation goes on. */
  private async carryOut(text: string, signal: AbortSignal): Promise<void> {
    const { session, surface } = this;
    try {
      const message = parseMessage(text, this.commands);
      if (message.kind === "slash") {
        await message.command.run(message.argument, { session, surface, signal, conversation: this });
      } else if (message.kind === "shell") {
        await runOwnCommand(message.command, session, surface, signal);
      } else if (looksLikeKey(text.trim())) {
        throw new UsageError("That looks like an API key, so it was not sent. To save it: /api api_key KEY");
      } else if (text.trim()) {
        await this.request(text, signal);
      } else if (session.stepping && session.unfinished) await this.proceed(signal);
    } catch (error) {
      this.code = exitCodeOf(error);
      if (signal.aborted) surface.print("Interrupted.", "warning");
      else surface.print(hideSecrets(explain(error)), "error");
    }
  }

  private async follow(run: Promise<RunResult>, signal: AbortSignal): Promise<void> {
    this.running = true;
    const result = await run.finally(() => (this.running = false));
    const { status, reason = "" } = result;
    if (awaitsApproval(this.session, result)) return this.reviewPlan(signal);
    if (status === "answered" || this.leaving.signal.aborted) return;
    if (this.session.stepping && status === "limit")
      return this.surface.print("Paused. Enter takes the next step.", "dim");
    this.code = EXIT_CODES[status];
    this.surface.print(`${status === "interrupted" ? "Interrupted." : reason} /continue goes on.`, "warning");
  }

  private async reviewPlan(signal: AbortSignal): Promise<void> {
    const { mode, message } = await askAboutPlan(this.surface, signal);
    this.typedAtPlan = message;
    if (!mode) return;
    const run = carryOutPlan(this.session, mode, signal);
    this.surface.update?.({ mode });
    await this.follow(run, signal);
  }

  /** A message typed during a run reaches its next step. Commands that would disturb the run wait for its end. */
  private offer(text: string, signal: AbortSignal): boolean {
    if (!text.trim()) return true;
    if (!this.running || signal.aborted || looksLikeKey(text.trim())) return false;
    const message = parseMessage(text, this.commands);
    if (message.kind === "shell" || (message.kind === "slash" && !message.command.anytime)) return false;
    // A hook may block a request, so with one the message waits to become a request of its own.
    if (message.kind === "request" && this.session.hooks.has("UserPromptSubmit")) return false;
    if (message.kind === "request") this.steering.waiting.push(text);
    else {
      this.surface.echo(text);
      void this.carryOut(text, signal).then(() => this.refresh());
    }
    return true;
  }

  private steer(text: string): void {
    const { session, surface } = this;
    surface.echo(text);
    session.agent.steer(text);
    void session.openFiles(mentionedFiles(text, session.workspace), { signal: this.leaving.signal });
  }

  /** An answer goes to the model, which a `/command` was never meant for. */
  private async ask(question: Prompt, signal = this.leaving.signal): Promise<string | undefined> {
    while (true) {
      const answer = await this.surface.ask(question, signal);
      if (answer === undefined || question.secret || question.options?.includes(answer)) return answer;
      const { commands } = this;
      const message = parseMessage(answer, commands);
      if (message.kind !== "slash" || !commands.includes(message.command)) return answer;
      if (message.command.anytime) await this.carryOut(answer, signal);
      else this.surface.print(`/${message.command.name} must wait. Answer first, or interrupt the run.`, "warning");
    }
  }

  private async refresh(): Promise<void> {
    this.surface.update?.(await statusOf(this.session, !this.running));
  }
}
