/** A call as the model wrote it. XML gives `parameters`, in order; a native or JSON call gives `json`. */
export type RawCall =
  { name: string; parameters: [name: string, text: string][] } | { name: string; json: Record<string, unknown> };

/** Something that was meant as a call and cannot run. Each kind has a correction in prompts/corrections.md. */
export interface Problem {
  kind:
    | "unclosed_call"
    | "unclosed_parameter"
    | "loose_text"
    | "unknown_tool"
    | "bad_json"
    | "foreign_call"
    | "own_syntax";
  tool: string;
  parameter?: string;
}

export type CallOrProblem = { type: "call"; call: RawCall } | { type: "problem"; problem: Problem };

const PAYLOADS = new Set(["content", "old_text", "new_text", "command", "code", "diff", "input"]);

/** A payload is taken literally. Other parameters are trimmed. */
export function isPayload(parameter: string): boolean {
  return PAYLOADS.has(parameter);
}

export function callFromJson(name: string, json: unknown): CallOrProblem {
  const value = typeof json === "string" ? parseJson(json.trim() || "{}") : (json ?? {});
  return isRecord(value)
    ? { type: "call", call: { name, json: value } }
    : { type: "problem", problem: { kind: "bad_json", tool: name } };
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}
