export type Topic =
  "settings" | "key" | "endpoint" | "model" | "terminal" | "search" | "sandbox" | "language servers" | "MCP servers";

/** What one check found. A `warning` costs a feature or its quality; `skipped` was not tried, or is not in use. */
export interface Finding {
  topic: Topic;
  status: "ok" | "warning" | "failed" | "skipped";
  text: string;
  /** What to do, unless the text says. */
  fix?: string;
}

/** A function for each status, to make the findings about one topic. */
export function findingsOn(topic: Topic): Record<Finding["status"], (text: string, fix?: string) => Finding> {
  const of = (status: Finding["status"]) => (text: string, fix?: string) => ({ topic, status, text, fix });
  return { ok: of("ok"), warning: of("warning"), failed: of("failed"), skipped: of("skipped") };
}
