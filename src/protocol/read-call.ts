import { type CallOrProblem, callFromJson, isPayload, isRecord, type Problem, parseJson } from "./call.js";
import type { Cursor, Parse, Tag } from "./cursor.js";
import type { PartialCall } from "./partial-call.js";
import { closes, readValue } from "./read-value.js";

/** Reads from just after a call's opening tag through its stop token. `partial` is kept up to date meanwhile. */
export function* readCall(cursor: Cursor, opener: Tag, partial: PartialCall): Parse<CallOrProblem> {
  const foreign = foreignName(opener, "invoke", "function");
  const name = foreign ?? opener.name;
  const parameters = foreign ? [] : attributesOf(opener);
  let loose = "";
  partial.tool = name;
  partial.args = Object.fromEntries(parameters);
  while (opener.kind !== "empty") {
    loose += yield* cursor.until(/</g);
    if (!(yield* cursor.peek())) return problem("unclosed_call", name);
    const tag = yield* cursor.peekTag();
    const raw = cursor.take(tag?.raw.length ?? 1);
    if (closes(tag, opener.name)) break;
    if (!tag || tag.kind === "close" || loose.trimStart().startsWith("{")) {
      loose += raw;
      continue;
    }
    const parameter = foreignName(tag, "parameter") ?? tag.name;
    const tags = { element: tag.name, call: opener.name, literal: isPayload(parameter) };
    const value = tag.kind === "empty" ? "" : yield* readValue(cursor, tags);
    if (value === undefined) return problem("unclosed_parameter", name, parameter);
    // The <parameter=name> dialect puts its closing tag on a line of its own.
    parameters.push([parameter, tag.attributes.startsWith("=") ? value.replace(/\n$/, "") : value]);
    partial.args[parameter] = value;
  }
  const body = loose.trim();
  if (!body) return { type: "call", call: { name, parameters } };
  return parameters.length === 0 && body.startsWith("{") ? callFromJson(name, body) : problem("loose_text", name);
}

/** Reads `{"name": …, "arguments": …}` through the closing tag of the `<tool_call>` around it. */
export function* readJsonCall(cursor: Cursor, opener: Tag): Parse<CallOrProblem> {
  const closer = `</${opener.name}>`;
  let body = yield* cursor.until(/</g);
  while ((yield* cursor.peek()) && !(yield* cursor.startsWith(closer))) {
    body += cursor.take(1) + (yield* cursor.until(/</g));
  }
  const json = parseJson(body);
  if (!isRecord(json) || typeof json.name !== "string") return problem("foreign_call", opener.name);
  if (yield* cursor.peek()) cursor.take(closer.length);
  return callFromJson(json.name, json.arguments ?? json.parameters);
}

/** The `x` of `<invoke name="x">` or `<function=x>`, which models bring from their own tool formats. */
export function foreignName(tag: Tag, ...elements: string[]): string | undefined {
  if (tag.kind === "close" || !elements.includes(withoutNamespace(tag.name))) return undefined;
  return /^(?:name\s*)?=\s*["']?([\w.-]+)/.exec(tag.attributes)?.[1];
}

export function withoutNamespace(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

function attributesOf(tag: Tag): [string, string][] {
  const pairs = tag.attributes.matchAll(/([\w-]+)\s*=\s*(["'])(.*?)\2/g);
  return Array.from(pairs, ([, name = "", , value = ""]) => [name, value]);
}

export function problem(kind: Problem["kind"], tool: string, parameter?: string): CallOrProblem {
  return { type: "problem", problem: parameter === undefined ? { kind, tool } : { kind, tool, parameter } };
}
