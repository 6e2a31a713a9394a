import type { ContentBlock, SessionConfigOption, SessionModeState, StopReason } from "@agentclientprotocol/sdk";
import { UsageError } from "../../errors.js";
import type { RunResult } from "../../events/events.js";
import { Workspace } from "../../workspace/workspace.js";
import { looksLikeKey } from "../input/secrets.js";
import { parseMessage } from "../interactive/message.js";
import { Session, type SessionOptions } from "../session.js";
import { describeLoaded } from "../setup/loaded.js";
import { ConfigOptions } from "./config-options.js";
import type { Editor } from "./editor.js";
import { reviewPlan } from "./plan.js";
import { replay, showTodo } from "./replay.js";
import { Reporter } from "./reporter.js";
import { requestOf } from "./request.js";
import { readChoices, saveChoices } from "./saved-choices.js";
import { editorCommands, offerCommands, runCommand } from "./slash.js";

const STOP_REASONS: Record<RunResult["status"], StopReason> = {
  answered: "end_turn",
  stuck: "end_turn",
  failed: "end_turn",
  limit: "max_turn_requests",
  interrupted: "cancelled",
};

/** One of an editor's conversations: a saved run, which the protocol calls a session. */
export class Thread {
  readonly options: ConfigOptions;
  private readonly closing = new AbortController();
  private shownOptions: string;
  private turn: { interrupt: AbortController; over: Promise<unknown> } | undefined;

  static async open(options: Pick<SessionOptions, "settings" | "cwd" | "resume">, editor: Editor): Promise<Thread> {
    const reporter = new Reporter(editor, new Workspace(options.cwd));
    const session = await Session.open({
      ...options,
      onEvent: (event) => reporter.show(event),
      approve: (request, signal) => reporter.approve(request, signal),
      ask: (question, signal) => editor.ask(question, signal),
    });
    const thread = new Thread(session, editor, reporter);
    offerCommands(editor, session);
    const loaded = describeLoaded(session);
    if (loaded) editor.notice("info", loaded);
    editor.attach(session.id, options.resume === undefined);
    return thread;
  }

  private constructor(
    private readonly session: Session,
    private readonly editor: Editor,
    private readonly reporter: Reporter,
  ) {
    this.options = new ConfigOptions(session.settings);
    const choices = readChoices(session.run.folder);
    if (choices) this.options.restore(choices);
    this.shownOptions = JSON.stringify(this.options.all);
    session.settings.onChange((key, mode) => {
      if (key === "mode") editor.send({ sessionUpdate: "current_mode_update", currentModeId: String(mode) });
      this.showOptions();
      if (session.agent.primeDirective) this.saveChoices();
    });
    void this.options.findModels(this.closing.signal).then(() => this.showOptions());
  }

  get id(): string {
    return this.session.id;
  }

  /** What the editor is told when the thread opens. */
  get menus(): { modes: SessionModeState; configOptions: SessionConfigOption[] } {
    return { modes: this.options.modes, configOptions: this.options.all };
  }

  replay(): Promise<void> {
    return replay(this.session.agent, this.editor, this.reporter);
  }

  /** A message that arrives during a turn cancels that turn, and starts when it is over. */
  prompt(blocks: readonly ContentBlock[], withdrawn: AbortSignal): Promise<StopReason> {
    this.cancel();
    const interrupt = new AbortController();
    const signal = AbortSignal.any([interrupt.signal, withdrawn]);
    const outcome = Promise.resolve(this.turn?.over)
      .then(() => this.attend(blocks, signal))
      .then((result) => result && reviewPlan(result, this.session, this.editor, signal))
      .catch((error) => (signal.aborted ? undefined : Promise.reject(error)));
    this.turn = { interrupt, over: outcome.catch(() => {}) };
    return outcome.then((result) => (signal.aborted ? "cancelled" : this.conclude(result)));
  }

  cancel(): void {
    this.turn?.interrupt.abort();
  }

  async close(): Promise<void> {
    this.closing.abort();
    this.cancel();
    await this.turn?.over;
    await this.session.close();
  }

  private async attend(blocks: readonly ContentBlock[], signal: AbortSignal): Promise<RunResult | undefined> {
    const { session, editor } = this;
    // Settings that were changed in a terminal apply from the next message.
    session.settings.reload();
    this.saveChoices();
    const { text, open } = requestOf(blocks, session.workspace);
    if (!text.trim()) throw new UsageError("The message is empty. Say what to do.");
    const message = parseMessage(text, editorCommands(session));
    if (message.kind === "slash") {
      const result = await runCommand({ ...message, open }, session, editor, signal);
      await showTodo(session.agent, this.reporter);
      return result;
    }
    if (looksLikeKey(text.trim())) throw new UsageError("That looks like an API key, so it was not sent.");
    return session.request(text.trim(), { signal, open });
  }

  private showOptions(): void {
    const configOptions = this.options.all;
    const shown = JSON.stringify(configOptions);
    if (shown !== this.shownOptions) this.editor.send({ sessionUpdate: "config_option_update", configOptions });
    this.shownOptions = shown;
  }

  private saveChoices(): void {
    saveChoices(this.session.run.folder, this.options.choices);
  }

  private conclude(result: RunResult | undefined): StopReason {
    if (result?.reason) this.editor.notice("warning", `${result.reason} /continue goes on.`);
    return STOP_REASONS[result?.status ?? "answered"];
  }
}
