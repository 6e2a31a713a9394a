import type { CallStatus } from "../events/events.js";
import { isPayload } from "../protocol/call.js";
import { fenced } from "../text/fence.js";
import { cutMiddle, oneLine } from "../text/shorten.js";
import { cutNotice, wording } from "../text/wording.js";
import { asRemark, type Entry } from "./record/entry.js";

export interface CallRecord {
  tool: string;
  /** As the model wrote them. */
  args: Record<string, unknown>;
  status: CallStatus;
  text: string;
  shownInView?: boolean;
}

/** What happened in one step. With no calls and no corrections, the remark is the answer. */
export interface Step {
  number: number;
  remark: string;
  calls: CallRecord[];
  /** What the loop has to tell the model about this step. */
  corrections: string[];
  byUser?: boolean;
}

export interface StepStyle {
  /** The most characters for any one result or argument. */
  limit: number;
  canRecall: boolean;
}

const LONGEST_INLINE = 200;
const LONGEST_SUMMARY = 200;
const LONGEST_BRIEF = 50;
const LIMIT_PER_CALL = 20;
/** For a call's line in the record. */
const LINE = { argument: 80, outcome: 80, correction: 100, most: 30 };

/** Shows a step in a form unlike a call, so that the model neither reruns it nor copies its style. */
export function renderStep(step: Step, style: StepStyle): string {
  const calls = step.calls.map((call) => renderCall(call, cutter(step, style), !call.shownInView));
  return section(step, step.byUser ? "user_step" : "step", [asRemark(step.remark), ...calls]);
}

/** A step's calls after a fold. Its remark is in the record by then, and the views show its edits. */
export function renderResults(step: Step, style: StepStyle): string {
  // However short their parts, very many calls may not fit. The last is the one that the model waits for.
  const calls = step.calls.slice(-Math.ceil(style.limit / LIMIT_PER_CALL));
  return section(step, "results", [
    calls.length < step.calls.length ? cutNotice(step.number, style.canRecall) : "",
    ...calls.map((call) => renderCall(call, cutter(step, style), !call.shownInView)),
  ]);
}

export function renderCall(call: CallRecord, cut: (text: string) => string, withPayloads: boolean): string {
  const shown = withPayloads ? argumentTexts(call.args) : briefArguments(call.args);
  const inline = shown.filter(([, text]) => fitsOnLine(text)).map(([name, text]) => ` ${name}=${quoted(text)}`);
  const long = shown.filter(([, text]) => !fitsOnLine(text)).map(([name, text]) => `${name}:\n${fenced(cut(text))}`);
  const [first = "", ...rest] = call.text.trimEnd().split("\n");
  const headline = fitsOnLine(first) ? first : "";
  const body = headline ? rest.join("\n") : call.text;
  const status = call.status === "ok" ? "" : `${call.status.toUpperCase()} `;
  const outcome = `→ ${status}${headline || (body ? "" : "done")}`.trimEnd();
  return [`> ${call.tool}${inline.join("")}`, ...long, outcome, body && fenced(cut(body))].filter(Boolean).join("\n");
}

/** What the record keeps of a step: its words whole, and a line for each call. */
export function entriesOf(step: Step): Entry[] {
  const { number, remark, calls, corrections, byUser } = step;
  if (isAnswer(step)) return [{ kind: "answer", step: number, text: remark }];
  const unlisted = calls.length - LINE.most;
  const lines = [
    ...(byUser ? [wording("by_user")] : []),
    ...(unlisted > 0 ? [wording("more_calls", { count: unlisted })] : []),
    ...calls.slice(-LINE.most).map(callLine),
    ...corrections.map((text) => `! ${oneLine(text, LINE.correction)}`),
  ];
  const done: Entry = { kind: "calls", step: number, text: lines.join("\n") };
  return remark ? [{ kind: "remark", step: number, text: remark }, done] : [done];
}

/** The step with no more of each result than a prompt can show, so that the state stays small. */
export function withResultsCut(step: Step, style: StepStyle): Step {
  return { ...step, calls: step.calls.map((call) => ({ ...call, text: cutter(step, style)(call.text) })) };
}

/** A call's main argument on one line. */
export function summarize(args: Record<string, unknown>, length = LONGEST_SUMMARY): string {
  const texts = argumentTexts(args);
  const main = texts.find(([name]) => /^(name|command|pattern|query|url|question|prompt|task)$/.test(name)) ?? texts[0];
  const values = texts.filter(([name]) => name === main?.[0]).map(([, text]) => text);
  return oneLine(values.join(", "), length);
}

export function isAnswer({ calls, corrections }: Step): boolean {
  return calls.length === 0 && corrections.length === 0;
}

function section({ number, corrections }: Step, heading: string, parts: string[]): string {
  const lines = [`## ${wording(heading, { step: number })}`, ...parts, ...corrections.map((text) => `! ${text}`)];
  return `${lines.filter(Boolean).join("\n")}\n\n`;
}

function cutter({ number }: Step, { limit, canRecall }: StepStyle): (text: string) => string {
  return (text) => cutMiddle(text, limit, () => cutNotice(number, canRecall));
}

function callLine({ tool, args, status, text }: CallRecord): string {
  const subject = summarize(args, LINE.argument);
  const headline = text.trimStart().split("\n", 1)[0] ?? "";
  // Most outcomes name their file again.
  const outcome = oneLine(subject.length > 10 ? headline.replace(subject, "") : headline, LINE.outcome);
  return `> ${oneLine(tool, LINE.argument)} ${subject} → ${status === "ok" ? "" : `${status}: `}${outcome}`;
}

function argumentTexts(args: Record<string, unknown>): [name: string, text: string][] {
  return Object.entries(args).flatMap(([name, value]) =>
    [value]
      .flat()
      .map((item): [string, string] => [name, typeof item === "string" ? item : (JSON.stringify(item) ?? "")]),
  );
}

function briefArguments(args: Record<string, unknown>): [name: string, text: string][] {
  const names = Object.keys(args).filter((name) => !isPayload(name));
  return names.map((name) => [
    name,
    summarize({ [name]: args[name] }, name === "name" ? LONGEST_INLINE : LONGEST_BRIEF),
  ]);
}

function fitsOnLine(text: string): boolean {
  return text.length <= LONGEST_INLINE && !/[\r\n]/.test(text);
}

function quoted(text: string): string {
  return /^[\w./@:-]+$/.test(text) ? text : `«${text}»`;
}
