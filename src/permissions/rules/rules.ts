import { UsageError } from "../../errors.js";
import type { ToolIdentity } from "../gate.js";
import { CLAUDE_PATH_RULES, CLAUDE_TOOLS, claudeMcpNames, claudePaths } from "./claude-names.js";

const SYNTAX = /^([^\s(),]+)(?:\(\s*(\S.*)\))?$/s;

/** One reading of an entry in a permission list: `name` or `name(pattern)`. */
export interface Rule {
  /** The entry as the user wrote it. */
  text: string;
  /** A tool, a group or a glob; or `read` or `write` before a path pattern. */
  name: string;
  pattern: string | undefined;
  covers(tool: ToolIdentity): boolean;
}

/** The rules that an entry stands for, in Jeeves's syntax or in Claude Code's. One that `restricts` is read widely. */
export function parseRule(entry: string, restricts = true): Rule[] {
  const problem = whyNotARule(entry);
  if (problem) throw new UsageError(problem);
  const text = String(entry).trim();
  const [, name = "", pattern] = SYNTAX.exec(text)?.map((part) => part?.trim()) ?? [];
  const use = CLAUDE_PATH_RULES.get(name);
  if (use && pattern) return claudePaths(pattern, restricts).map((path) => ruleFor(text, use, path));
  // `npm test:*` is Claude Code's `npm test *`. It is also a glob for `npm test:unit`.
  const patterns = pattern?.match(/.:\*$/s) ? [pattern, `${pattern.slice(0, -2).trimEnd()} *`] : [pattern];
  const names = CLAUDE_TOOLS.get(name) ?? [/^(read|write)$/i.test(name) ? name.toLowerCase() : name];
  return names.flatMap((name) => patterns.map((pattern) => ruleFor(text, name, pattern)));
}

export function whyNotARule(entry: string): string | undefined {
  if (SYNTAX.test(String(entry).trim())) return undefined;
  return (
    `${JSON.stringify(entry)} is not a permission rule. Give one tool, group or glob (github__*), ` +
    "a command rule such as terminal(git log *), or a path rule such as read(../docs)."
  );
}

export function isPathRule({ name, pattern }: Rule): boolean {
  return pattern !== undefined && (name === "read" || name === "write");
}

function ruleFor(text: string, name: string, pattern: string | undefined): Rule {
  const fits = wildcard(name.toLowerCase());
  const covers = (tool: ToolIdentity): boolean =>
    [tool.name, tool.toolbox, tool.group, ...(name.startsWith("mcp__") ? claudeMcpNames(tool) : [])].some(
      (label) => label !== undefined && fits(label.toLowerCase()),
    );
  return { text, name, pattern, covers };
}

/** Tests whole texts against a pattern in which `*` stands for anything. */
export function wildcard(pattern: string): (text: string) => boolean {
  const [first = "", ...middle] = pattern.split("*");
  const last = middle.pop();
  if (last === undefined) return (text) => text === first;
  return (text) => {
    let position = first.length;
    for (const piece of middle) {
      const found = text.indexOf(piece, position);
      if (found < 0) return false;
      position = found + piece.length;
    }
    return text.startsWith(first) && text.endsWith(last) && text.length - last.length >= position;
  };
}
