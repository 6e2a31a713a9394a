import { fenced } from "../../text/fence.js";
import { wording } from "../../text/wording.js";

/** One thing that was said or done, in or just after step `step`. */
export interface Entry {
  /** An `addition` is a message that the user sent during a request. `calls` has a line for each call of a step. */
  kind: "request" | "addition" | "remark" | "answer" | "calls" | "notice";
  step: number;
  text: string;
  /** The day of a request, as YYYY-MM-DD. */
  date?: string;
}

export function isUsers({ kind }: Entry): boolean {
  return kind === "request" || kind === "addition";
}

export function renderEntries(entries: readonly Entry[]): string {
  return entries.map((entry, index) => renderEntry(entry, entries[index - 1], entries[index + 1])).join("");
}

/** A step's remark and its calls share one heading. */
function renderEntry(entry: Entry, before: Entry | undefined, after: Entry | undefined): string {
  const { kind, step, text, date } = entry;
  if (isUsers(entry)) return `## ${wording(kind)}${date ? `, ${date}` : ""}\n${tagged("request", text)}\n\n`;
  if (kind === "notice") return `## ${text}\n\n`;
  if (kind === "answer") return `## ${wording("answer", { step })}\n${fenced(text)}\n\n`;
  const heading = `## ${wording("step", { step })}\n`;
  if (kind === "calls") return `${before?.kind === "remark" && before.step === step ? "" : heading}${text}\n\n`;
  return `${heading}${asRemark(text)}${after?.kind === "calls" && after.step === step ? "\n" : "\n\n"}`;
}

/** The user's text between tags. Text that could close them is fenced as well. */
export function tagged(tag: string, text: string): string {
  return `<${tag}>${text.includes(`</${tag}`) ? `\n${fenced(text)}\n` : text}</${tag}>`;
}

/** The model's prose, escaped so that no line of it passes for a heading of the prompt or opens a fence. */
export function asRemark(text: string): string {
  return text.replace(/^(?=#|`{3}|~{3})/gm, "\\");
}
