import type { AgentEvent } from "../../events/events.js";
import { type Call, callKey, callOutcome, lastLines, remark, resultLines, thoughtLine, unwrap } from "./calls.js";
import { numberedDiff } from "./diff.js";
import { harmless } from "./harmless.js";
import type { Style } from "./style.js";
import { type Tone, toned } from "./tone.js";

const OUTPUT_LINES = 20;

/** Writes the event stream as lines that are never redrawn: for logs, pipes and dumb terminals. */
export class LineReport {
  /** Shows the whole of each result: the user made the call in order to read it. */
  wholeOutput = false;
  private readonly calls = new Map<string, Call>();
  private held = "";
  private reasoning = "";
  private midLine = false;

  /** `full` streams all prose and shows diffs and output. `progress` is a line a call, and leaves out the answer. */
  constructor(
    private readonly out: (text: string) => void,
    private readonly style: Style,
    private readonly detail: "full" | "progress",
  ) {}

  show(wrapped: AgentEvent): void {
    const { event, agents } = unwrap(wrapped);
    if (agents.length === 0) this.prose(event);
    if (event.type === "call_start") this.calls.set(callKey(agents, event.id), { ...event, agents });
    else if (event.type === "call_end") {
      const key = callKey(agents, event.id);
      const call = this.calls.get(key) ?? { tool: event.tool, summary: "", agents };
      this.calls.delete(key);
      const { title, outcome } = callOutcome(call, event, this.style);
      this.line(`${title}  ${outcome}`);
      if (this.detail === "progress") return;
      const { change, exitCode } = event.details ?? {};
      if (change) this.indented(numberedDiff(change.diff, this.style));
      else if (exitCode !== undefined || this.wholeOutput) {
        const lines = resultLines(event.text);
        this.indented((this.wholeOutput ? lines : lastLines(lines, OUTPUT_LINES)).map(this.style.dim));
      }
    } else {
      const text = remark(event, this.style);
      if (text) this.line(text);
    }
  }

  print(text: string, tone: Tone = "plain"): void {
    this.line(toned(text, tone, this.style).join("\n"));
  }

  /** Writes text that is already safe, starting on a line of its own. */
  private line(text: string): void {
    this.endLine();
    this.out(`${text}\n`);
  }

  private prose(event: AgentEvent): void {
    if (event.type === "reasoning") this.reasoning += event.text;
    else if (this.reasoning.trim()) {
      this.line(thoughtLine(this.reasoning, this.style));
      this.reasoning = "";
    }
    if (event.type === "text") {
      if (this.detail === "progress") this.held += event.text;
      else this.stream(this.midLine ? event.text : event.text.replace(/^\n+/, ""));
    } else if (event.type === "call_start" || (event.type === "run_end" && event.status !== "answered")) {
      if (this.held.trim()) this.line(harmless(this.held.trim()));
      this.held = "";
    } else if (event.type === "retry" || event.type === "step_start") this.held = "";
    if (event.type === "run_end" || event.type === "step_end" || event.type === "call_start") this.endLine();
  }

  /** Holds back trailing white space, so that the gaps around a reply's calls do not become blank lines. */
  private stream(text: string): void {
    const all = this.held + text;
    const visible = all.trimEnd();
    this.held = all.slice(visible.length);
    if (!visible) return;
    this.out(harmless(visible));
    this.midLine = true;
  }

  private endLine(): void {
    if (this.midLine) this.out("\n");
    this.midLine = false;
  }

  private indented(lines: readonly string[]): void {
    for (const line of lines) this.line(`  ${line}`);
  }
}
