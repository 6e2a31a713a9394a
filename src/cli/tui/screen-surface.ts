import { ProcessTerminal, setCapabilities } from "@earendil-works/pi-tui";
import type { AgentEvent } from "../../events/events.js";
import type { PartialCall } from "../../protocol/partial-call.js";
import type { SettingsValues } from "../../settings/settings.js";
import { CallLog } from "../display/call-log.js";
import { COLOUR } from "../display/style.js";
import type { Tone } from "../display/tone.js";
import { explain } from "../exit.js";
import type { History } from "../interactive/history.js";
import { Inbox } from "../interactive/inbox.js";
import type { Picker, PickerItem } from "../interactive/picker.js";
import type { Prompt, Status, Surface, Work } from "../interactive/surface.js";
import type { SlashCommand } from "../slash/command.js";
import { Attention } from "./attention.js";
import { Completion } from "./completion.js";
import { Composer } from "./composer.js";
import { Dialog } from "./dialog.js";
import { DialogSlot } from "./dialog-slot.js";
import { activity, footer, queueList, SPINNER_MS, todoList } from "./footer.js";
import { bindKeys, KEYS, type Shortcuts } from "./keys.js";
import { OutputViewer } from "./output-viewer.js";
import { PickerDialog } from "./picker-dialog.js";
import { Screen } from "./screen.js";
import { Transcript } from "./transcript.js";

export interface ScreenOptions extends Shortcuts {
  history: History;
  commands(): readonly SlashCommand[];
  notify(): SettingsValues["notify"];
}

/** The full terminal interface: a transcript that scrolls, over an editor and a footer that are redrawn. */
export class ScreenSurface implements Surface {
  readonly keys = KEYS;
  readonly log = new CallLog();
  private readonly screen = new Screen(new ProcessTerminal());
  private readonly transcript = new Transcript(this.screen);
  private readonly inbox = new Inbox();
  private readonly attention: Attention;
  private readonly composer: Composer;
  private readonly dialog: DialogSlot;
  private status: Partial<Status> = {};
  private busy: { work: Work; since: number; spinner: NodeJS.Timeout } | undefined;
  private hint = "";

  constructor({ history, commands, notify, ...shortcuts }: ScreenOptions) {
    const { screen } = this;
    // Without hyperlinks, a link shows where it really leads.
    setCapabilities({ images: null, trueColor: false, hyperlinks: false });
    this.attention = new Attention(screen, notify);
    this.composer = new Composer(screen, history, new Completion(commands, process.cwd()), (text) => this.send(text));
    this.dialog = new DialogSlot(screen, this.composer, () => this.announce());
    bindKeys(screen, this.composer, {
      ...shortcuts,
      interrupt: () => this.interrupt(),
      withdraw: () => this.withdraw(),
      rewind: () => this.send("/rewind"),
      showOutput: () => this.showOutput(),
      hint: (text) => (this.hint = text),
      fail: (error) => this.print(explain(error), "warning"),
    });
    screen.addChild({ render: (width) => this.render(width), invalidate: () => {} });
    screen.setFocus(this.composer);
    screen.start();
    process.on("exit", () => screen.stop());
  }

  get work(): Work | undefined {
    return this.busy?.work;
  }

  set work(work: Work | undefined) {
    clearInterval(this.busy?.spinner);
    this.busy = work && { work, since: Date.now(), spinner: setInterval(() => this.update({}), SPINNER_MS) };
    this.transcript.wholeOutput = work?.wholeOutput ?? false;
    this.screen.requestRender();
    if (work || this.inbox.waiting.length === 0) this.announce();
  }

  async read(): Promise<string | undefined> {
    const message = await this.inbox.take();
    if (message) this.echo(message);
    return message;
  }

  async ask(question: Prompt, signal?: AbortSignal): Promise<string | undefined> {
    let shown = false;
    const answer = await this.dialog.show<string>((settle) => {
      shown = true;
      this.print(question.text, "title");
      return new Dialog(question, this.composer.getText() === "", settle);
    }, signal);
    const unneeded = answer === undefined && question.optional;
    if (shown && !unneeded)
      this.transcript.answer(answer === undefined ? "no answer" : question.secret ? "hidden" : answer);
    return answer;
  }

  pick<Item extends PickerItem>(picker: Picker<Item>, signal?: AbortSignal): Promise<Item | undefined> {
    return this.dialog.show<Item>((settle) => new PickerDialog(picker, () => this.screen.height, settle), signal);
  }

  print(text: string, tone: Tone = "plain"): void {
    this.transcript.print(text, tone);
  }

  echo(message: string): void {
    this.transcript.echo(message);
  }

  suggest(text: string): void {
    if (this.composer.draft === "") this.composer.draft = text;
  }

  copy(text: string): void {
    this.screen.send(`\x1b]52;c;${Buffer.from(text).toString("base64")}\x07`);
  }

  show(event: AgentEvent): void {
    this.log.record(event);
    this.transcript.show(event);
    if (event.type === "step_start") this.update({ tokens: event.tokens, budget: event.budget });
    else if (event.type === "usage") this.update({ usage: event.total });
    else this.update(event.type === "call_end" && event.details?.todo ? { todo: event.details.todo } : {});
  }

  showPartial(call: PartialCall): void {
    this.transcript.partial = call;
  }

  update(status: Partial<Status>): void {
    this.status = { ...this.status, ...status };
    this.screen.requestRender();
  }

  close(): Promise<void> {
    const closed = this.screen.close();
    this.inbox.drain();
    this.inbox.end();
    this.work = undefined;
    this.dialog.close();
    return closed;
  }

  private send(message: string): void {
    if (!this.work?.offer(message)) this.inbox.put(message);
  }

  private interrupt(): boolean {
    const anything = Boolean(this.busy ?? this.dialog.view);
    // What was meant to follow the work must not run by itself once that is cut short.
    this.withdraw();
    this.work?.interrupt();
    this.dialog.cancel();
    return anything;
  }

  /** Puts the queued messages back in the editor, and returns whether there were any. */
  private withdraw(): boolean {
    const waiting = [...(this.work?.withdraw() ?? []), ...this.inbox.drain()];
    if (waiting.length > 0) this.composer.draft = [...waiting, this.composer.draft].join("\n").trim();
    return waiting.length > 0;
  }

  private showOutput(): void {
    const latest = this.log.calls.findLast(({ thought }) => !thought) ?? this.log.calls.at(-1);
    if (latest) this.screen.cover = new OutputViewer(this.log.calls, latest, () => this.screen.height);
    else this.hint = "No call has run yet";
  }

  private announce(): void {
    this.attention.set(this.dialog.view ? "waiting for you" : this.busy ? "working" : "ready");
  }

  private render(width: number): string[] {
    const below = this.hint ? [COLOUR.dim(this.hint)] : footer(this.status, width);
    if (this.dialog.view) return [...this.dialog.view.render(width), ...below];
    const spinner = this.busy ? [activity(Date.now() - this.busy.since)] : [];
    const progress = [
      ...spinner,
      ...todoList(this.status.todo ?? [], width),
      ...queueList(this.work?.queued ?? [], this.inbox.waiting),
    ];
    return [...this.transcript.render(width), "", ...progress, ...this.composer.render(width), ...below];
  }
}
