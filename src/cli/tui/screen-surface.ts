import { setTimeout as sleep } from "node:timers/promises";
import { type Component, ProcessTerminal, setCapabilities } from "@earendil-works/pi-tui";
import type { AgentEvent } from "../../events/events.js";
import { harmless, harmlessLine } from "../display/harmless.js";
import { COLOUR } from "../display/style.js";
import { type Tone, toned } from "../display/tone.js";
import type { History } from "../interactive/history.js";
import { Inbox } from "../interactive/inbox.js";
import type { Picker, PickerItem } from "../interactive/picker.js";
import type { Prompt, Status, Surface, Work } from "../interactive/surface.js";
import { hideSecrets } from "../secrets.js";
import type { SlashCommand } from "../slash/command.js";
import { fold, hang, wrap } from "./cells.js";
import { Completion } from "./completion.js";
import { Composer } from "./composer.js";
import { Dialog } from "./dialog.js";
import { activity, footer, SPINNER_MS, todoList } from "./footer.js";
import { bindKeys, KEYS, type Shortcuts } from "./keys.js";
import { PickerDialog } from "./picker-dialog.js";
import { Screen } from "./screen.js";
import { Transcript } from "./transcript.js";

const { dim } = COLOUR;

/** The full terminal interface: a transcript that scrolls, over an editor and a footer that are redrawn. */
export class ScreenSurface implements Surface {
  readonly keys = KEYS;
  private readonly screen = new Screen(new ProcessTerminal());
  private readonly transcript = new Transcript(this.screen);
  private readonly inbox = new Inbox();
  private readonly composer: Composer;
  private status: Status = { model: "", mode: "", stepping: false, tokens: 0, budget: 0, usage: undefined, todo: [] };
  private busy: { work: Work; since: number; spinner: NodeJS.Timeout } | undefined;
  private dialog: { view: Component; cancel(): void } | undefined;
  private closed: Promise<void> | undefined;
  private hint = "";

  constructor(history: History, commands: () => readonly SlashCommand[], shortcuts: Shortcuts) {
    // Without hyperlinks, a link shows where it really leads.
    setCapabilities({ images: null, trueColor: false, hyperlinks: false });
    const completion = new Completion(commands, process.cwd());
    this.composer = new Composer(this.screen, history, completion, (message) => this.send(message));
    bindKeys(this.screen, this.composer, {
      ...shortcuts,
      interrupt: () => this.interrupt(),
      hint: (text) => (this.hint = text),
    });
    this.screen.addChild({ render: (width) => this.render(width), invalidate: () => {} });
    this.screen.setFocus(this.composer);
    this.screen.start();
    process.on("exit", () => this.screen.stop());
  }

  get work(): Work | undefined {
    return this.busy?.work;
  }

  set work(work: Work | undefined) {
    clearInterval(this.busy?.spinner);
    this.busy = work && { work, since: Date.now(), spinner: setInterval(() => this.update({}), SPINNER_MS) };
    this.transcript.wholeOutput = work?.wholeOutput ?? false;
    this.screen.requestRender();
  }

  async read(): Promise<string | undefined> {
    const message = await this.inbox.take();
    if (message) this.echo(message);
    return message;
  }

  async ask(question: Prompt, signal?: AbortSignal): Promise<string | undefined> {
    return this.converse<string>(
      (settle) => {
        this.print(question.text, "title");
        // With a draft under way, the next Enter may be meant for that.
        return new Dialog(question, this.composer.getText() === "", settle);
      },
      (answer) => (answer === undefined ? "no answer" : question.secret ? "hidden" : answer),
      signal,
    );
  }

  async pick<Item extends PickerItem>(picker: Picker<Item>, signal?: AbortSignal): Promise<Item | undefined> {
    return this.converse<Item>(
      (settle) => new PickerDialog(picker, () => this.screen.terminal.rows, settle),
      (item) => (item ? harmlessLine(item.label) : "nothing chosen"),
      signal,
    );
  }

  print(text: string, tone: Tone = "plain"): void {
    const { width } = this.screen;
    const lines = toned(text, tone, COLOUR);
    if (tone === "change") this.transcript.seen(text);
    if (tone === "change" || tone === "command") this.screen.commit(lines.flatMap((line) => fold(line, width, "  ")));
    else this.transcript.add(lines.flatMap((line) => (tone === "code" || tone === "diff" ? fold : hang)(line, width)));
  }

  echo(message: string): void {
    this.transcript.echo(message);
  }

  show(event: AgentEvent): void {
    this.transcript.show(event);
    if (event.type === "step_start") this.update({ tokens: event.tokens, budget: event.budget });
    else if (event.type === "usage") this.update({ usage: event.total });
    else this.update(event.type === "call_end" && event.details?.todo ? { todo: event.details.todo } : {});
  }

  update(status: Partial<Status>): void {
    this.status = { ...this.status, ...status };
    this.screen.requestRender();
  }

  close(): Promise<void> {
    this.work = undefined;
    this.dialog?.cancel();
    this.inbox.drain();
    this.inbox.end();
    this.closed ??= this.screen.release();
    return this.closed;
  }

  private send(message: string): void {
    if (!this.work?.offer(message)) this.inbox.put(message);
  }

  private interrupt(): boolean {
    const anything = Boolean(this.busy ?? this.dialog);
    // What was meant to follow the work must not run by itself once that is cut short.
    const waiting = this.inbox.drain();
    if (waiting.length > 0) this.composer.setText([...waiting, this.composer.getExpandedText()].join("\n").trim());
    this.work?.interrupt();
    this.dialog?.cancel();
    return anything;
  }

  /** Puts a dialog in the editor's place, once that is free, and leaves the answer in the transcript. */
  private async converse<Answer>(
    open: (settle: (answer: Answer | undefined) => void) => Component,
    describe: (answer: Answer | undefined) => string,
    signal?: AbortSignal,
  ): Promise<Answer | undefined> {
    while ((this.composer.typing || this.dialog) && !signal?.aborted && !this.closed) await sleep(50);
    if (signal?.aborted || this.closed) return undefined;
    const cancel = () => this.dialog?.cancel();
    signal?.addEventListener("abort", cancel);
    const answer = await new Promise<Answer | undefined>((settle) => {
      this.dialog = { view: open(settle), cancel: () => settle(undefined) };
      this.screen.setFocus(this.dialog.view);
      this.screen.requestRender();
    });
    signal?.removeEventListener("abort", cancel);
    this.dialog = undefined;
    this.screen.setFocus(this.composer);
    this.screen.commit(wrap(dim(harmless(hideSecrets(describe(answer)))), this.screen.width, dim("› ")));
    return answer;
  }

  private render(width: number): string[] {
    const below = this.hint ? [dim(this.hint)] : footer(this.status, width);
    if (this.dialog) return [...this.dialog.view.render(width), ...below];
    const spinner = this.busy ? [activity(Date.now() - this.busy.since)] : [];
    const waiting = this.inbox.waiting.map((message) => dim(`  next: ${harmlessLine(hideSecrets(message))}`));
    const progress = [...spinner, ...todoList(this.status.todo, width), ...waiting];
    const composer = this.composer.render(width);
    return [...this.transcript.render(width), "", ...progress, ...composer, ...below];
  }
}
