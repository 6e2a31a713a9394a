import { harmless } from "../display/harmless.js";
import type { Style } from "../display/style.js";
import type { Finding } from "./finding.js";

const COLOURS = { ok: "green", warning: "yellow", failed: "red", skipped: "dim" } as const;
const STATUS_WIDTH = 9;
const TOPIC_WIDTH = 18;

export function findingText({ topic, status, text, fix }: Finding, style: Style): string {
  const lines = harmless(fix ? `${text}\n${fix}` : text).split("\n");
  const label = style[COLOURS[status]](status.padEnd(STATUS_WIDTH)) + topic.padEnd(TOPIC_WIDTH);
  return label + lines.join(`\n${" ".repeat(STATUS_WIDTH + TOPIC_WIDTH)}`);
}

export function summaryOf(findings: readonly Finding[]): string {
  const failed = new Set(findings.filter(({ status }) => status === "failed").map(({ topic }) => topic));
  return failed.size > 0 ? `To fix: ${[...failed].join(", ")}.` : "No check failed.";
}
