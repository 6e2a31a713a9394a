import type { AgentEvent, CallStatus } from "../../events/events.js";
import { summarize } from "../../memory/step.js";
import type { PartialCall } from "../../protocol/partial-call.js";
import { oneLine } from "../../text/shorten.js";
import { counted, short } from "./figures.js";
import { harmless, harmlessLine, outputLines } from "./harmless.js";
import type { Paint, Style } from "./style.js";

export type EventOf<Type extends AgentEvent["type"]> = Extract<AgentEvent, { type: Type }>;

export interface Call {
  tool: string;
  summary: string;
  /** The sub-agents that it came through, outermost first. */
  agents: readonly string[];
}

const MARKS: Record<CallStatus, [mark: string, colour: keyof Style]> = {
  ok: ["✓", "green"],
  failed: ["✗", "red"],
  refused: ["⊘", "yellow"],
  skipped: ["–", "dim"],
  unknown: ["?", "yellow"],
};

const TERMINAL_HINT = /^\[(\d+ characters left out)?[^<]*<terminal><(?:read_terminal|id)>.*\]$/;

/** An event as its own agent sent it, and the names of the sub-agents that it came through. */
export function unwrap(event: AgentEvent, agents: string[] = []): { event: AgentEvent; agents: string[] } {
  return event.type === "child" ? unwrap(event.event, [...agents, event.name]) : { event, agents };
}

/** Call ids are unique only within one agent. */
export function callKey(agents: readonly string[], id: string): string {
  return JSON.stringify([...agents, id]);
}

export function callTitle({ tool, summary, agents }: Call, style: Style): string {
  const route = agents.map((name) => style.magenta(`${harmlessLine(name)} › `)).join("");
  return `${route}${style.bold(harmlessLine(tool))} ${harmlessLine(summary)}`.trimEnd();
}

/** A call that is still being written, with its file's name once that has come. */
export function partialTitle({ tool, args, size }: PartialCall, style: Style): string {
  const title = callTitle({ tool, summary: summarize(args), agents: [] }, style);
  return `${title}  ${style.dim(`writing… ${short(size)} characters`)}`;
}

/** A finished call as its mark and title, and the first line of its result. */
export function callOutcome(call: Call, end: EventOf<"call_end">, style: Style): { title: string; outcome: string } {
  const [mark, colour] = MARKS[end.status];
  const paint: Paint = end.status === "ok" ? style.dim : style[colour];
  const firstLine = oneLine(end.text.trim().split("\n", 1)[0] ?? "", 400);
  // "read_file a.js  Opened a.js (5 lines)" need not name the file twice, and "todo 2" means little to a reader.
  const outcome = end.status === "ok" ? firstLine.replace(` ${call.summary} (`, " (") : firstLine;
  const summary = end.details?.todo?.find(({ id }) => String(id) === call.summary)?.text ?? call.summary;
  return {
    title: `${style[colour](mark)} ${callTitle({ ...call, summary }, style)}`,
    outcome: paint(harmlessLine(outcome)),
  };
}

export function thoughtLine(reasoning: string, style: Style): string {
  return style.dim(style.italic(`Thought: ${harmlessLine(oneLine(reasoning, 200))}`));
}

/** A result's lines under its outcome. The terminal's hints on which call to make next are for the model alone. */
export function resultLines(text: string): string[] {
  return outputLines(text.trimEnd())
    .slice(1)
    .flatMap((line) => {
      const [hint, gap] = TERMINAL_HINT.exec(line) ?? [];
      return hint ? (gap ? `… ${gap}` : []) : line;
    });
}

/** The end of a command's output, under a line that counts the rest. */
export function lastLines(lines: string[], count: number, hint = ""): string[] {
  const hidden = lines.length - count;
  return hidden > 1 ? [`… ${counted(hidden, "earlier line")}${hint}`, ...lines.slice(hidden)] : lines;
}

/** The line for an event that is neither prose nor a call, if it deserves one. */
export function remark(event: AgentEvent, style: Style): string | undefined {
  switch (event.type) {
    case "retry": {
      const wait = `${Number((event.delayMs / 1000).toFixed(1))} s`;
      return style.yellow(`↻ Retry ${event.attempt} in ${wait}: ${harmlessLine(event.reason)}`);
    }
    case "fold":
      return style.dim(`· Folded the prompt from ${short(event.before)} to ${short(event.after)} tokens.`);
    case "notice":
      return event.level === "warning"
        ? style.yellow(`! ${harmless(event.text)}`)
        : style.dim(`· ${harmless(event.text)}`);
    default:
      return undefined;
  }
}
