import type { FlowNode } from "../../src/flows/index.js";
import { cutMiddle, oneLine } from "../../src/text/shorten.js";
import type { ToolResult } from "../../src/toolkit/tool.js";
import { say } from "./words.js";

/** How one child's work ended. */
export interface Outcome {
  name: string;
  node: FlowNode;
  /** For a child that had a copy of the project. */
  delivery?: Delivery;
}

/** What became of a child's changes. */
export interface Delivery {
  applied: boolean;
  note: string;
  /** The changes, when they were not applied. */
  diff?: string;
}

export function succeeded({ node, delivery }: Outcome): boolean {
  return !node.error && delivery?.applied !== false;
}

/** Each child's answer, with an equal share of `room`. Nothing else of its work reaches the parent's prompt. */
export function report(outcomes: readonly Outcome[], room: number): string {
  const share = room / outcomes.length;
  const sections = outcomes.map(({ name, node, delivery }) => {
    const cut = (text: string): string => cutMiddle(text, delivery?.diff ? share / 2 : share, () => say("cut"));
    const lines = [say("heading", { name }), cut(wordsOf(node)), delivery?.note, cut(delivery?.diff ?? "")];
    return lines.filter(Boolean).join("\n");
  });
  return sections.join("\n\n");
}

/** The result of a message to one named agent. `stopped` is the phrase for one that did not finish. */
export function replyOf({ name, node }: Outcome, stopped: string): ToolResult {
  const headline = say(node.error ? stopped : "agent_answered", { name });
  return { text: `${headline}\n${wordsOf(node)}`, failed: node.error !== undefined };
}

export function wordsOf({ error, response }: FlowNode): string {
  if (!error) return response;
  const remark = response && say("last_remark", { text: oneLine(response, 300) });
  return `${say("unfinished", { reason: error.message })} ${remark}`.trim();
}
