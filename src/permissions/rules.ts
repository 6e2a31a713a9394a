import { UsageError } from "../errors.js";
import type { ToolIdentity } from "./gate.js";

/** An entry of a permission list: `name` or `name(pattern)`. */
export interface Rule {
  text: string;
  /** A tool, a group or a glob; or `read` or `write` before a path pattern. */
  name: string;
  pattern: string | undefined;
  covers(tool: ToolIdentity): boolean;
}

export function parseRule(entry: string): Rule {
  const text = String(entry).trim();
  const [, name, pattern] = /^([^\s(),]+)(?:\(\s*(\S.*?)\s*\))?$/s.exec(text) ?? [];
  if (name === undefined) {
    throw new UsageError(
      `${JSON.stringify(entry)} is not a permission rule. Give one tool, group or glob (github__*), ` +
        "a command rule such as terminal(git log *), or a path rule such as read(../docs).",
    );
  }
  const names = wildcard(name);
  const covers = (tool: ToolIdentity): boolean =>
    [tool.name, tool.toolbox, tool.group].some((label) => label !== undefined && names(label));
  return { text, name, pattern, covers };
}

/** Tests whole texts against a pattern in which `star` stands for anything. */
export function wildcard(pattern: string, star = "*"): (text: string) => boolean {
  const [first = "", ...middle] = pattern.split(star);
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
