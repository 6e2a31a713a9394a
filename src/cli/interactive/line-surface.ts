import { createInterface } from "node:readline";
import type { AgentEvent } from "../../agent/events.js";
import { harmlessLine } from "../display/harmless.js";
import { LineReport } from "../display/line-report.js";
import { PLAIN } from "../display/style.js";
import type { Tone } from "../display/tone.js";
import { claimInterrupt } from "../exit.js";
import { hideSecrets } from "../secrets.js";
import { Inbox } from "./inbox.js";
import { answerTo, type Prompt, type Surface, type Work } from "./surface.js";

/** Lines that follow each other faster than anyone types were pasted, and make one message. */
const PASTE_GAP_MS = 50;

/**
 * Plain text with no control sequence at all, for NO_COLOR, dumb terminals and pipes. The terminal's own line editing
 * does the rest. Piped lines are a script: each waits until the one before it is done.
 */
export class LineSurface implements Surface {
  readonly keys = [
    ["\\ Enter", "Start a new line"],
    ["Ctrl+C", "Interrupt"],
    ["Ctrl+D", "Leave"],
  ] as const;
  work: Work | undefined;
  private readonly report = new LineReport((text) => process.stdout.write(text), PLAIN, "full");
  private readonly lines = createInterface({ input: process.stdin, terminal: false, crlfDelay: Infinity });
  private readonly typed = process.stdin.isTTY === true;
  private readonly inbox = new Inbox();
  /** Typed answers never come from the inbox: a line typed before a question was shown is no answer to it. */
  private readonly answers = this.typed ? new Inbox() : this.inbox;
  private asking: AbortController | undefined;
  private lastQuestion: Promise<string | undefined> = Promise.resolve(undefined);
  private readonly draft: string[] = [];
  private pasting: NodeJS.Timeout | undefined;

  constructor(quit: () => void) {
    this.lines.on("line", (line) => this.receive(line)).on("close", () => this.end());
    if (this.typed) claimInterrupt(() => (this.work || this.asking ? this.interrupt() : quit()));
  }

  async read(): Promise<string | undefined> {
    if (this.typed) process.stdout.write("\n> ");
    return this.inbox.take();
  }

  ask(question: Prompt, signal?: AbortSignal): Promise<string | undefined> {
    this.lastQuestion = this.lastQuestion.then(() => (signal?.aborted ? undefined : this.put(question, signal)));
    return this.lastQuestion;
  }

  private async put(question: Prompt, signal?: AbortSignal): Promise<string | undefined> {
    const options = (question.options ?? []).map((option, index) => `  ${index + 1}. ${harmlessLine(option)}`);
    const hint = question.hint ? [`  (${question.hint})`] : [];
    this.report.print([question.text, ...options, ...hint].join("\n"));
    const asking = new AbortController();
    const cancel = () => asking.abort();
    signal?.addEventListener("abort", cancel);
    this.asking = asking;
    if (this.typed) this.answers.drain();
    const hidden = question.secret === true && this.typed;
    // Raw mode is the only way that Node offers to turn the echo off. It also hands Ctrl+C over as a character.
    const watch = (chunk: Buffer) => chunk.includes(3) && this.interrupt();
    if (hidden) process.stdin.setRawMode(true).on("data", watch);
    if (this.typed) process.stdout.write("? ");
    const typed = await this.answers.take(asking.signal);
    if (hidden) process.stdin.setRawMode(false).off("data", watch);
    // The start of an abandoned secret must not become the start of the next message.
    if (hidden && typed === undefined) process.stdin.emit("data", Buffer.from("\n"));
    if (hidden) process.stdout.write("\n");
    signal?.removeEventListener("abort", cancel);
    this.asking = undefined;
    if (question.secret) return typed && withErasures(typed);
    return typed?.trim() ? answerTo(question, typed) : undefined;
  }

  print(text: string, tone?: Tone): void {
    this.report.print(text, tone);
  }

  echo(message: string): void {
    this.print(`> ${hideSecrets(message)}`);
  }

  show(event: AgentEvent): void {
    this.report.wholeOutput = this.work?.wholeOutput ?? false;
    this.report.show(event);
  }

  close(): void {
    this.draft.length = 0;
    this.inbox.drain();
    this.lines.close();
  }

  private receive(line: string): void {
    if (!this.asking) clearTimeout(this.pasting);
    if (this.asking) this.answers.put(line);
    else if (line.endsWith("\\")) this.draft.push(line.slice(0, -1));
    else {
      this.draft.push(line);
      if (this.typed && !/^[/!]/.test(this.draft[0] ?? "")) this.pasting = setTimeout(() => this.send(), PASTE_GAP_MS);
      else this.send();
    }
  }

  private send(): void {
    clearTimeout(this.pasting);
    if (this.draft.length === 0) return;
    const message = this.draft.splice(0).join("\n");
    if (!this.typed || !this.work?.offer(message)) this.inbox.put(message);
  }

  private interrupt(): void {
    this.asking?.abort();
    this.work?.interrupt();
  }

  private end(): void {
    this.send();
    this.inbox.end();
    this.answers.end();
  }
}

/** Without the terminal's line editing, Backspace arrives as a character. */
function withErasures(typed: string): string {
  return [...typed].reduce((text, key) => (key === "\x7f" || key === "\b" ? text.slice(0, -1) : text + key), "");
}
