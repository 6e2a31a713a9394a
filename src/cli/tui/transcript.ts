import type { AgentEvent } from "../../events/events.js";
import type { PartialCall } from "../../protocol/partial-call.js";
import { callKey, type EventOf, remark, thoughtLine, unwrap } from "../display/calls.js";
import { counted } from "../display/figures.js";
import { harmless } from "../display/harmless.js";
import { COLOUR } from "../display/style.js";
import type { Tone } from "../display/tone.js";
import { hideSecrets } from "../input/secrets.js";
import { diffLines, outcomeLines, partialLines, printedLines, type RunningCall, runningLines } from "./call-lines.js";
import { clip, layOut, wrap } from "./cells.js";
import { Prose, renderMarkdown } from "./prose.js";
import type { Screen } from "./screen.js";

const { bold, cyan, dim, italic } = COLOUR;
const MESSAGE_LINES = 12;
const KEPT_CHARACTERS = 4000;

/** Turns events into lines. What is finished is committed to the screen; what is under way is rendered anew. */
export class Transcript {
  /** Shows the whole of each command's output: the user ran the command to read it. */
  wholeOutput = false;
  /** The call that the model is writing. */
  partial: PartialCall | undefined;
  private readonly prose = new Prose();
  private readonly running = new Map<string, RunningCall>();
  /** Diffs that the user has just read in an approval, which the call's outcome need not repeat. */
  private readonly approved = new Set<string>();
  private reasoning = "";
  private lastWasTight = false;

  constructor(private readonly screen: Screen) {}

  show(wrapped: AgentEvent): void {
    const { event, agents } = unwrap(wrapped);
    if (agents.length === 0) this.follow(event);
    if (event.type === "call_start")
      this.running.set(callKey(agents, event.id), { ...event, agents, output: "", since: Date.now() });
    else if (event.type === "call_progress") {
      const call = this.running.get(callKey(agents, event.id));
      if (call) call.output = (call.output + event.text).slice(-KEPT_CHARACTERS);
    } else if (event.type === "call_end") this.finish(event, agents);
    const text = remark(event, COLOUR);
    if (text) this.add(wrap(text, this.screen.width), true);
  }

  /** Commits lines under a blank one. Tight blocks, such as calls, follow each other without it. */
  add(lines: readonly string[], tight = false): void {
    if (lines.length === 0) return;
    this.screen.commit(tight && this.lastWasTight ? lines : ["", ...lines]);
    this.lastWasTight = tight;
  }

  echo(message: string): void {
    const lines = wrap(bold(harmless(hideSecrets(message))), this.screen.width, cyan("› "));
    const hidden = lines.length - MESSAGE_LINES;
    this.add(hidden > 1 ? [...lines.slice(0, MESSAGE_LINES), dim(`  … ${counted(hidden, "more line")}`)] : lines);
  }

  print(text: string, tone: Tone): void {
    const { width } = this.screen;
    if (tone === "change") this.approved.add(text);
    if (tone === "change" || tone === "command") this.screen.commit(layOut(text, tone, width, "  "));
    else this.add(layOut(text, tone, width));
  }

  /** The user's answer, under its question. The time that they took is not the call's. */
  answer(text: string): void {
    for (const call of this.running.values()) call.since = Date.now();
    this.screen.commit(wrap(dim(harmless(hideSecrets(text))), this.screen.width, dim("› ")));
  }

  render(width: number): string[] {
    const calls = [...this.running.values()].flatMap((call) => runningLines(call, width));
    const latest = this.reasoning.slice(-KEPT_CHARACTERS).trim();
    const thought = latest ? wrap(dim(italic(harmless(latest))), width).slice(-3) : [];
    const spaced = (lines: string[]) => (lines.length > 0 ? ["", ...lines] : []);
    const above = [
      ...(this.lastWasTight ? calls : spaced(calls)),
      ...spaced(thought),
      ...spaced(this.prose.render(width)),
    ];
    return [...above, ...spaced(this.partial ? partialLines(this.partial, width) : [])];
  }

  private follow(event: AgentEvent): void {
    const commit = (markdown: string) => this.add(renderMarkdown(markdown, this.screen.width));
    if (event.type === "reasoning") this.reasoning += event.text;
    else if (["text", "retry", "call_start", "step_end", "run_end"].includes(event.type)) {
      this.endThought();
      this.partial = undefined;
    }
    if (event.type === "text") commit(this.prose.add(event.text));
    else if (event.type === "retry") this.prose.take();
    else if (["call_start", "step_end", "run_end"].includes(event.type)) commit(this.prose.take());
    if (event.type === "run_end") {
      this.running.clear();
      this.approved.clear();
    }
  }

  /** A thought scrolls by while it lasts, and leaves its opening words. */
  private endThought(): void {
    if (this.reasoning.trim()) this.add([clip(thoughtLine(this.reasoning, COLOUR), this.screen.width)], true);
    this.reasoning = "";
  }

  private finish(end: EventOf<"call_end">, agents: readonly string[]): void {
    const key = callKey(agents, end.id);
    const { width } = this.screen;
    const call = this.running.get(key) ?? { ...end, summary: "", agents, output: "", since: Date.now() };
    this.running.delete(key);
    this.add([...outcomeLines(call, end, width), ...this.body(call, end, width)], true);
  }

  private body({ output }: RunningCall, { details, text }: EventOf<"call_end">, width: number): string[] {
    const diff = details?.change?.diff;
    if (diff !== undefined) return this.approved.delete(diff) ? [] : diffLines(diff, width);
    const printed = details?.exitCode !== undefined || output !== "";
    return printed || this.wholeOutput ? printedLines(text, this.wholeOutput, width) : [];
  }
}
