import type { ToolAction } from "../../src/toolkit/tool-entry.js";

/** A comment, a string, a word or number, or one other character. */
const TOKEN = /\/\/.*|\/\*[\s\S]*?\*\/|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`(?:\\[\s\S]|[^`\\])*`|-?[\w$.]+|\S/g;
const TEXT_KEYS = ["displayName", "description", "group", "icon", "color", "usageGuide"] as const;
const EFFECTS = ["none", "read", "write", "execute"] as const;

type Literals = Map<string, string | number | boolean>;

/**
 * The tools that a module plainly declares, read from its text so that none of it runs: the literal fields of each
 * `defineTool({…})` and of each class with a `stopToken`. Whatever is computed is found out when the module loads.
 */
export function declaredTools(source: string): ToolAction[] {
  const tokens = source.match(TOKEN) ?? [];
  const code = tokens.filter((token) => !isComment(token));
  const comments = classComments(tokens);
  let classes = 0;
  return code.flatMap((token, at) => {
    if (/(^|\.)defineTool$/.test(token) && code[at + 1] === "(" && code[at + 2] === "{") {
      const fields = literalsIn(code, at + 2);
      return actionFrom(fields.get("name"), fields);
    }
    if (token !== "class") return [];
    const comment = comments[classes++];
    const fields = literalsIn(code, code.indexOf("{", at));
    if (comment && !fields.has("description")) fields.set("description", comment);
    return actionFrom(/^<\/(.+)>$/.exec(String(fields.get("stopToken")))?.[1], fields);
  });
}

/** The comment that a module starts with, as one line. */
export function leadingComment(source: string): string {
  return commentText(/^\s*(?:(?:\/\/.*\s*)+|\/\*[\s\S]*?\*\/)/.exec(source)?.[0] ?? "");
}

/** The `key: literal` and `key = literal` pairs directly inside the braces that open at `start`, or in their `metadata`. */
function literalsIn(code: readonly string[], start: number): Literals {
  const fields: Literals = new Map();
  let depth = 0;
  for (let at = Math.max(start, 0); at < code.length && (depth > 0 || at === start); at++) {
    const [token = "", sign = "", value = "", after = ""] = code.slice(at, at + 4);
    if (/^[{([]$/.test(token)) depth += 1;
    else if (/^[})\]]$/.test(token)) depth -= 1;
    else if (depth !== 1 || !/^[:=]$/.test(sign)) continue;
    else if (token === "metadata" && value === "{") for (const pair of literalsIn(code, at + 2)) fields.set(...pair);
    else if (/^[\w,;}]/.test(after)) {
      const literal = literalOf(value);
      if (literal !== undefined) fields.set(String(literalOf(token) ?? token), literal);
    }
  }
  return fields;
}

function literalOf(token: string): string | number | boolean | undefined {
  if (token === "true" || token === "false") return token === "true";
  if (/^-?\d+(\.\d+)?$/.test(token)) return Number(token);
  if (!/^["'`]./s.test(token) || /^`.*\$\{/s.test(token)) return undefined;
  return token.slice(1, -1).replace(/\\(.)/gs, (_, escaped: string) => (escaped === "n" ? "\n" : escaped));
}

function actionFrom(name: unknown, fields: Literals): ToolAction[] {
  if (typeof name !== "string") return [];
  const action: ToolAction = { name, effect: EFFECTS.find((effect) => effect === fields.get("effect")) ?? "execute" };
  for (const [key, value] of fields) {
    const textKey = TEXT_KEYS.find((known) => known === key);
    if (typeof value === "string" && textKey) action[textKey] = value;
    if (typeof value === "number" && key === "weight") action.weight = value;
    if (typeof value === "boolean" && key === "visible") action.visible = value;
  }
  return [action];
}

/** For each `class` in turn, the comment just before it, if any. */
function classComments(tokens: readonly string[]): string[] {
  const bare = tokens.filter((token) => token !== "export" && token !== "default");
  return bare.flatMap((token, at) => {
    const before = bare[at - 1] ?? "";
    return token === "class" ? commentText(isComment(before) ? before : "") : [];
  });
}

function isComment(token: string): boolean {
  return /^\/[/*]/.test(token);
}

function commentText(comment: string): string {
  return comment
    .replace(/\*\/\s*$|^\s*(\/\/+|\/\*+|\*(?!\/))/gm, "")
    .replace(/\s+/g, " ")
    .trim();
}
