import { visibleWidth } from "@earendil-works/pi-tui";
import type { PartialCall } from "../../protocol/partial-call.js";
import {
  type Call,
  callOutcome,
  callTitle,
  type EventOf,
  lastLines,
  partialTitle,
  resultLines,
} from "../display/calls.js";
import { numberedDiff } from "../display/diff.js";
import { counted, duration } from "../display/figures.js";
import { outputLines } from "../display/harmless.js";
import { COLOUR } from "../display/style.js";
import { clip, fold, wrap } from "./cells.js";

const { dim } = COLOUR;
const OUTPUT_LINES = 6;
const DIFF_LINES = 30;
const LONGEST_LINE = 4000;
/** A call that takes this long says how long. */
const SLOW_MS = 3000;
const MORE = " (Ctrl+O)";

export interface RunningCall extends Call {
  /** The end of what it has printed. */
  output: string;
  since: number;
}

/** A call that the model is writing. The tail's first line is cut or holds tags, so it is left out, as tags are. */
export function partialLines(call: PartialCall, width: number): string[] {
  const lines = outputLines(call.tail).filter((line, row) => row > 0 && !/^\s*<\/?[\w-]*(>.*)?$/.test(line));
  return [`${dim("○")} ${partialTitle(call, COLOUR)}`, ...quoted(lines.slice(-OUTPUT_LINES), width)];
}

export function runningLines(call: RunningCall, width: number): string[] {
  const latest = outputLines(call.output.trimEnd()).slice(-OUTPUT_LINES);
  return [clip(`${dim("○")} ${callTitle(call, COLOUR)}`, width), ...quoted(latest, width)];
}

/** A long title gives way to the outcome, and a failure's reason is worth a line of its own. */
export function outcomeLines(call: RunningCall, end: EventOf<"call_end">, width: number): string[] {
  const { title, outcome: result } = callOutcome(call, end, COLOUR);
  const took = Date.now() - call.since;
  const outcome = took < SLOW_MS ? result : `${result}${dim(` · ${duration(took)}`)}`;
  const room = Math.max(Math.floor(width * 0.6), width - visibleWidth(outcome) - 2);
  return visibleWidth(`${title}  ${outcome}`) > width && end.status !== "ok"
    ? [clip(title, width), ...wrap(outcome, width, "  ")]
    : [clip(`${clip(title, room)}  ${outcome}`, width)];
}

export function diffLines(diff: string, width: number): string[] {
  const lines = numberedDiff(diff, COLOUR);
  const shown = lines.slice(0, DIFF_LINES).map((line) => clip(`  ${line.slice(0, LONGEST_LINE)}`, width));
  const hidden = lines.length - shown.length;
  return hidden > 0 ? [...shown, dim(`  … ${counted(hidden, "more line")}${MORE}`)] : shown;
}

/** A result's last lines, or all of them. */
export function printedLines(result: string, whole: boolean, width: number): string[] {
  const lines = resultLines(result);
  if (whole) return lines.flatMap((line) => fold(line, width, dim("  │ ")));
  return quoted(lastLines(lines, OUTPUT_LINES, MORE), width);
}

function quoted(lines: readonly string[], width: number): string[] {
  return lines.some(Boolean) ? lines.map((line) => clip(dim(`  │ ${line}`), width)) : [];
}
