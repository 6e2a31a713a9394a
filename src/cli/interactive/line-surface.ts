import { createInterface } from "node:readline";
import type { AgentEvent } from "../../events/events.js";
import { CallLog } from "../display/call-log.js";
import { harmlessLine } from "../display/harmless.js";
import { LineReport } from "../display/line-report.js";
import { PLAIN } from "../display/style.js";
import type { Tone } from "../display/tone.js";
import { claimInterrupt } from "../exit.js";
import { hideSecrets } from "../input/secrets.js";
import { Inbox } from "./inbox.js";
import { LineDraft } from "./line-draft.js";
import { LineInput } from "./line-input.js";
import { MESSAGE_FORMS } from "./message.js";
import { type Picker, type PickerItem, pickByAsking } from "./picker.js";
import { answerTo, type Prompt, type Surface, type Work } from "./surface.js";

/**
 * Plain text with no control sequence at all, for NO_COLOR, dumb terminals and pipes. Piped
 * lines are a script: each waits until the one before it is done.
 */
export class LineSurface implements Surface {
  readonly keys = [
    ...MESSAGE_FORMS,
    ["\\ Enter", "Start a new line"],
    ["Ctrl+C", "Interrupt"],
    ["Ctrl+D", "Leave"],
  ] as const;
  readonly log = new CallLog();
  work: Work | undefined;
  private readonly report = new LineReport((text) => process.stdout.write(text), PLAIN, "full");
  /** A script has none. */
  private readonly input: LineInput | undefined;
  private readonly inbox = new Inbox();
  private readonly draft = this.draftFor((message) => this.send(message));
  /** A typed answer has a draft of its own: what was typed before a question was shown is no answer to it. */
  private asking: { draft: LineDraft; answers: Inbox } | undefined;
  private lastQuestion: Promise<string | undefined> = Promise.resolve(undefined);
  private ended = false;

  constructor(quit: () => void) {
    if (!process.stdin.isTTY) this.readScript();
    else {
      const interrupt = (typed = "") => this.interrupt(typed) || quit();
      const line = (text: string) => this.receive(text);
      this.input = new LineInput({ line, interrupt, end: () => this.end() });
      claimInterrupt(() => interrupt());
    }
  }

  async read(): Promise<string | undefined> {
    this.prompt("\n> ");
    return this.inbox.take();
  }

  ask(question: Prompt, signal?: AbortSignal): Promise<string | undefined> {
    this.lastQuestion = this.lastQuestion.then(() => (signal?.aborted ? undefined : this.put(question, signal)));
    return this.lastQuestion;
  }

  pick<Item extends PickerItem>(picker: Picker<Item>, signal?: AbortSignal): Promise<Item | undefined> {
    return pickByAsking(picker, this, signal);
  }

  print(text: string, tone?: Tone): void {
    this.report.print(text, tone);
  }

  echo(message: string): void {
    this.print(`> ${hideSecrets(message)}`);
  }

  show(event: AgentEvent): void {
    this.log.record(event);
    this.report.wholeOutput = this.work?.wholeOutput ?? false;
    this.report.show(event);
  }

  close(): void {
    this.draft.clear();
    this.asking?.draft.clear();
    this.inbox.drain();
    this.end();
    this.input?.close();
    process.stdin.pause();
  }

  private readScript(): void {
    let continued = "";
    const lines = createInterface({ input: process.stdin, terminal: false, crlfDelay: Infinity });
    lines.on("line", (line) => {
      if (line.endsWith("\\")) continued += `${line.slice(0, -1)}\n`;
      else {
        if (!this.ended) this.inbox.put(continued + line);
        continued = "";
      }
    });
    lines.on("close", () => {
      if (continued && !this.ended) this.inbox.put(continued.slice(0, -1));
      this.end();
    });
  }

  private async put(question: Prompt, signal?: AbortSignal): Promise<string | undefined> {
    const options = (question.options ?? []).map((option, index) => `  ${index + 1}. ${harmlessLine(option)}`);
    const hint = question.hint ? [`  (${question.hint})`] : [];
    this.report.print([question.text, ...options, ...hint].join("\n"));
    const answer = await (this.input ? this.typedAnswer(this.input, question, signal) : this.inbox.take(signal));
    if (answer === undefined || question.secret || question.mayBeEmpty) return answer;
    return answer.trim() ? answerTo(question, answer) : undefined;
  }

  private async typedAnswer(input: LineInput, { secret = false }: Prompt, signal?: AbortSignal) {
    if (this.ended) return undefined;
    const answers = new Inbox();
    const draft = this.draftFor((answer) => answers.put(answer));
    this.asking = { draft, answers };
    input.hidden = secret;
    this.prompt("? ");
    const answer = await answers.take(signal);
    draft.clear();
    if (secret) input.takeUnended();
    input.hidden = false;
    this.asking = undefined;
    return answer;
  }

  /** A password is one line, whatever it ends in. */
  private receive(line: string): void {
    if (this.input?.hidden) this.asking?.answers.put(line.slice(0, -1));
    else (this.asking?.draft ?? this.draft).add(line);
  }

  private send(message: string): void {
    const taken = this.work?.offer(message);
    if (!taken) this.inbox.put(message);
    if (this.work?.queued.includes(message) || this.inbox.waiting.includes(message)) this.print("(queued)");
  }

  private prompt(text: string): void {
    if (this.input) process.stdout.write(text);
    this.input?.repeat();
  }

  private draftFor(send: (message: string) => void): LineDraft {
    const onPaste = () => process.stdout.write("\n(Pasted. Enter sends it, and Ctrl+C drops it.)\n");
    return new LineDraft(send, onPaste, () => this.input?.takeUnended() ?? "");
  }

  /** Returns whether there was anything to stop. */
  private interrupt(typed: string): boolean {
    const busy = Boolean(this.work ?? this.asking);
    const drafted = this.draft.clear() || typed !== "";
    this.asking?.answers.end();
    this.work?.interrupt();
    if (drafted && !busy) this.prompt("> ");
    return busy || drafted;
  }

  private end(): void {
    this.ended = true;
    this.draft.settle();
    this.asking?.draft.settle();
    this.inbox.end();
    this.asking?.answers.end();
  }
}
