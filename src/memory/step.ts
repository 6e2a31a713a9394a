import type { CallStatus } from "../events/events.js";
import { isPayload } from "../protocol/call.js";
import { fenced } from "../text/fence.js";
import { cutMiddle, oneLine } from "../text/shorten.js";
import { wayBack, wording } from "./wording.js";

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
  /** The view changes that followed the step are gone from the prompt, so its payloads must speak for themselves. */
  folded: boolean;
  canRecall: boolean;
}

const LONGEST_REMARK = 1500;
const LONGEST_INLINE = 200;
const LONGEST_BRIEF = 50;
const LIMIT_PER_CALL = 20;

/** Shows a step as a record, in a form unlike a call, so that the model neither reruns it nor copies its style. */
export function renderStep(step: Step, style: StepStyle): string {
  const gap = (): string => wording("cut", { way: wayBack(step.number, style.canRecall) });
  const cut = (text: string, limit = style.limit): string => cutMiddle(text, limit, gap);
  const remark = isAnswer(step)
    ? wording("answered", { text: oneLine(step.remark, LONGEST_INLINE) })
    : cut(step.remark, Math.min(style.limit, LONGEST_REMARK)).replace(/^(?=#|`{3}|~{3})/gm, "\\");
  // However short their parts, very many calls may not fit. The last is the one that the model waits for.
  const calls = style.folded ? step.calls.slice(-Math.ceil(style.limit / LIMIT_PER_CALL)) : step.calls;
  const lines = [
    `## ${wording(step.byUser ? "user_step" : "step", { step: step.number })}`,
    remark,
    calls.length < step.calls.length && gap(),
    ...calls.map((call) => renderCall(call, cut, style.folded || !call.shownInView)),
    ...step.corrections.map((text) => `! ${text}`),
  ];
  return `${lines.filter(Boolean).join("\n")}\n\n`;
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

/** The one line that stands for a step once it is folded. */
export function ledgerLine(step: Step): string {
  const calls = step.calls.map(({ tool, args, status, text }) => {
    const outcome = oneLine(text.trimStart().split("\n", 1)[0] ?? "", 50);
    return `${tool} ${summarize(args, 80)} → ${status === "ok" ? "" : `${status}: `}${outcome}`;
  });
  const fallback = isAnswer(step) ? wording("answered", { text: step.remark }) : step.corrections.join(" ");
  return `${step.number}. ${calls.length > 0 ? oneLine(calls.join("; "), 300) : oneLine(fallback, 100)}`;
}

/** A call's main argument on one line. */
export function summarize(args: Record<string, unknown>, length: number): string {
  const texts = argumentTexts(args);
  const main = texts.find(([name]) => /^(name|command|pattern|query|url|question|prompt|task)$/.test(name)) ?? texts[0];
  const values = texts.filter(([name]) => name === main?.[0]).map(([, text]) => text);
  return oneLine(values.join(", "), length);
}

export function isAnswer({ calls, corrections }: Step): boolean {
  return calls.length === 0 && corrections.length === 0;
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
