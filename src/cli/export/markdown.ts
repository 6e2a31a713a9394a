import { type CallRecord, isAnswer, type Step } from "../../memory/step.js";
import { conversationIn } from "../../runs/conversation.js";
import type { SavedRun } from "../../runs/saved-run.js";
import type { RunSummary } from "../../runs/saved-runs.js";
import { counted } from "../display/figures.js";
import { codeBlock, codeSpan, quotation } from "./quoting.js";

const LONGEST_INLINE = 100;

/** A run's requests, calls, results and answers. Only Jeeves's own words give the document its structure. */
export function runAsMarkdown(run: RunSummary & Pick<SavedRun, "records">): string {
  const facts = [
    `- Folder: ${codeSpan(run.cwd)}`,
    `- Last saved: ${codeSpan(run.updated)}`,
    `- ${counted(run.steps, "step")}${run.answered ? "" : ", unfinished"}`,
  ];
  let requests = 0;
  const turns = conversationIn(run).flatMap((turn) => {
    if (turn.type === "step") return stepBlocks(turn.step);
    return [turn.type === "request" ? `## Request ${++requests}` : "### Added by the user", quotation(turn.text)];
  });
  return `${[`# Jeeves run ${codeSpan(run.id)}`, facts.join("\n"), ...turns].filter(Boolean).join("\n\n")}\n`;
}

function stepBlocks(step: Step): string[] {
  if (isAnswer(step)) return ["### Answer", quotation(step.remark)];
  return [
    `### Step ${step.number}${step.byUser ? ", by the user" : ""}`,
    quotation(step.remark),
    ...step.calls.flatMap(callBlocks),
    ...step.corrections.flatMap((text) => ["Jeeves told the model:", quotation(text)]),
  ];
}

function callBlocks({ tool, args, status, text }: CallRecord): string[] {
  const values = Object.entries(args).flatMap(([name, value]) => {
    const shown = typeof value === "string" ? value : (JSON.stringify(value) ?? "");
    const isShort = shown.length <= LONGEST_INLINE && !/[\r\n\t]/.test(shown) && shown === shown.trim() && shown !== "";
    return isShort ? `${codeSpan(name)}: ${codeSpan(shown)}` : [`${codeSpan(name)}:`, codeBlock(shown)];
  });
  const result = status === "ok" ? "Result" : `Result (${status})`;
  return [
    `#### ${codeSpan(tool)}`,
    ...values,
    ...(text.trim() ? [`${result}:`, codeBlock(text)] : [`${result}: no output.`]),
  ];
}
