import type { AgentEvent, CallDetails } from "../../events/events.js";
import { isPayload } from "../../protocol/call.js";
import { type Call, callKey, type EventOf, resultLines, unwrap } from "./calls.js";
import { harmless, outputLines } from "./harmless.js";
import type { Tone } from "./tone.js";

const MOST_CALLS = 200;
const MOST_CHARACTERS = 600_000;

export interface LoggedCall extends Call {
  args: Record<string, unknown>;
  /** The end of what it printed while it ran. */
  output: string;
  /** The start of that is gone. */
  cut?: boolean;
  /** This is no call: its output is the model's reasoning. */
  thought?: boolean;
  end?: EventOf<"call_end">;
}

/** The latest calls and thoughts, with all that the transcript leaves out, oldest first. */
export class CallLog {
  readonly calls: LoggedCall[] = [];
  private readonly running = new Map<string, LoggedCall>();
  private thought: LoggedCall | undefined;

  record(wrapped: AgentEvent): void {
    const { event, agents } = unwrap(wrapped);
    if (event.type === "call_start") {
      const call = { ...event, agents, output: "" };
      this.running.set(callKey(agents, event.id), call);
      this.add(call);
    } else if (event.type === "reasoning" && agents.length === 0) {
      this.thought ??= this.add({ tool: "Thought", summary: "", agents, args: {}, output: "", thought: true });
      append(this.thought, event.text);
    } else if (event.type === "step_start" && agents.length === 0) {
      this.thought = undefined;
    } else if (event.type === "call_progress") {
      const call = this.running.get(callKey(agents, event.id));
      if (call) append(call, event.text);
    } else if (event.type === "call_end") {
      const call = this.running.get(callKey(agents, event.id));
      if (call) call.end = event;
      this.running.delete(callKey(agents, event.id));
    }
  }

  /** For when another run takes the place of this one. */
  clear(): void {
    this.calls.length = 0;
  }

  private add(call: LoggedCall): LoggedCall {
    if (this.calls.push(call) > MOST_CALLS) this.calls.shift();
    return call;
  }
}

/** A call in full: what it was given, then its outcome, with the diff, the output or the text that it opened. */
export function wholeCall({ args, output, cut, thought, end }: LoggedCall): [text: string, tone: Tone][] {
  if (thought) return [[output.trim(), "plain"]];
  const diff = end?.details?.change?.diff;
  const given = Object.entries(args)
    .filter(([name]) => !(diff && isPayload(name)))
    .map(([name, value]) => `${name}: ${typeof value === "string" ? value : JSON.stringify(value)}`);
  const outcome = harmless(end?.text.trim().split("\n", 1)[0] ?? "Still running");
  const printed = output.trim() ? outputLines(output.trimEnd()) : [];
  // A command's result is what it printed, cut to fit a prompt.
  const isCommand = end?.details?.exitCode !== undefined || end?.details?.job !== undefined;
  const lines = isCommand && printed.length > 0 ? printed : [...printed, ...resultLines(end?.text ?? "")];
  const parts: [string, Tone][] = [
    [given.join("\n"), "command"],
    [outcome, "title"],
    [cut ? "… the start is no longer kept" : "", "dim"],
    [diff ?? "", "change"],
    [lines.join("\n"), "code"],
    ...pageParts(end?.details),
  ];
  return parts.filter(([text]) => text !== "");
}

/** The text that a call opened, with line numbers. */
function pageParts({ pages = [] }: CallDetails = {}): [string, Tone][] {
  return pages.flatMap(({ name, start, text }): [string, Tone][] => {
    const lines = text === "" ? [] : text.replace(/\n$/, "").split("\n");
    const width = String(start + lines.length - 1).length;
    const numbered = lines.map((line, index) => `${String(start + index).padStart(width)}  ${line}`);
    return [
      [pages.length > 1 ? name : "", "dim"],
      [numbered.join("\n"), "code"],
    ];
  });
}

/** Cutting copies the text, so it happens in large steps. */
function append(call: LoggedCall, text: string): void {
  call.output += text;
  if (call.output.length <= MOST_CHARACTERS) return;
  call.output = call.output.slice(-MOST_CHARACTERS / 2);
  call.cut = true;
}
