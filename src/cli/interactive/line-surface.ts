import { createInterface } from "node:readline";
import type { AgentEvent } from "../../events/events.js";
import { CallLog } from "../display/call-log.js";
import { harmlessLine } from "../display/harmless.js";
import { LineReport } from "../display/line-report.js";
import { PLAIN } from "../display/style.js";
import type { Tone } from "../display/tone.js";
import { claimInterrupt } from "../exit.js";
import { hideSecrets } from "../secrets.js";
import { Inbox } from "./inbox.js";
import { LineDraft } from "./line-draft.js";
import { MESSAGE_FORMS } from "./message.js";
import { type Picker, type PickerItem, pickByAsking } from "./picker.js";
import { answerTo, type Prompt, type Surface, type Work } from "./surface.js";

/**
 * Plain text with no control sequence at all, for NO_COLOR, dumb terminals and pipes. The terminal's own line editing
 * does the rest. Piped lines are a script: each waits until the one before it is done.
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
  private readonly typed = process.stdin.isTTY === true;
  private readonly inbox = new Inbox();
  private readonly draft = this.draftFor((message) => this.work?.offer(message) || this.inbox.put(message));
  /** A typed answer has a draft of its own: what was typed before a question was shown is no answer to it. */
  private asking: { draft: Pick<LineDraft, "add" | "settle" | "clear">; answers: Inbox } | undefined;
  private lastQuestion: Promise<string | undefined> = Promise.resolve(undefined);
  private ended = false;

  constructor(quit: () => void) {
    if (!this.typed) this.readScript();
    else {
      const receive = (text: string) => (this.asking?.draft ?? this.draft).add(text);
      process.stdin.setEncoding("utf8").on("data", receive);
      process.stdin.on("end", () => this.end());
      claimInterrupt(() => this.interrupt() || quit());
    }
  }

  async read(): Promise<string | undefined> {
    if (this.typed) process.stdout.write("\n> ");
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

  queue(message: string): void {
    this.print(`(queued) > ${hideSecrets(message)}`);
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
    const answer = await (this.typed ? this.typedAnswer(question, signal) : this.inbox.take(signal));
    if (answer === undefined || question.secret || question.mayBeEmpty) return answer;
    return answer.trim() ? answerTo(question, answer) : undefined;
  }

  private async typedAnswer({ secret }: Prompt, signal?: AbortSignal): Promise<string | undefined> {
    if (this.ended) return undefined;
    const answers = new Inbox();
    const send = (answer: string) => answers.put(answer);
    const draft = secret ? hiddenDraft(send, () => this.interrupt()) : this.draftFor(send);
    this.asking = { draft, answers };
    // Raw mode is the only way that Node offers to turn the echo off.
    if (secret) process.stdin.setRawMode(true);
    process.stdout.write("? ");
    const answer = await answers.take(signal);
    draft.clear();
    this.asking = undefined;
    if (secret) {
      process.stdin.setRawMode(false);
      process.stdout.write("\n");
    }
    return answer;
  }

  private draftFor(send: (message: string) => void): LineDraft {
    return new LineDraft(send, () => process.stdout.write("\n(Pasted. Enter sends it, and Ctrl+C drops it.)\n"));
  }

  /** Returns whether there was anything to stop. */
  private interrupt(): boolean {
    const busy = Boolean(this.work ?? this.asking);
    const drafted = this.draft.clear();
    this.asking?.answers.end();
    this.work?.interrupt();
    if (drafted && !busy) process.stdout.write("\n> ");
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

/** In raw mode there is no line editing: Enter, Backspace and Ctrl+C arrive as characters. */
function hiddenDraft(send: (secret: string) => void, interrupt: () => void) {
  let secret = "";
  const add = (text: string): void => {
    for (const key of text) {
      if (key === "\x03") interrupt();
      else if (key === "\r" || key === "\n") send(secret);
      else secret = key === "\x7f" || key === "\b" ? secret.slice(0, -1) : secret + key;
    }
  };
  return { add, settle: () => {}, clear: () => false };
}
