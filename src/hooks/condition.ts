import picomatch from "picomatch";
import { claudePaths } from "../permissions/rules/claude-names.js";
import { wildcard } from "../permissions/rules/rules.js";
import type { Workspace } from "../workspace/workspace.js";
import type { ToolUse } from "./tool-uses.js";

/** Whether a call fits a hook's `if`, such as `Bash(git *)` or `Edit(*.ts)`. In doubt it does, so that guards run. */
export function fitsCondition(condition: string | undefined, { names, input }: ToolUse, workspace: Workspace): boolean {
  const [, tool, pattern] = /^([^\s(]+)(?:\((.+)\))?$/s.exec(condition?.trim() ?? "") ?? [];
  if (tool === undefined) return true;
  if (!names.some(wildcard(tool)) && !(tool === "Edit" && names.includes("Write"))) return false;
  if (pattern === undefined) return true;
  const { command, file_path } = input;
  if (typeof command === "string") {
    const fits = wildcard(pattern.replace(/:\*$/, " *"));
    const parts = command
      .split(/[;&|\n(){}`]+/)
      .map((part) => part.trim().replace(/^(\w+=\S*\s+|(do|then|else)\s+)+/, ""));
    return parts.some((part) => part.startsWith("$") || fits(part) || fits(`${part} `));
  }
  if (typeof file_path !== "string") return true;
  const globs = claudePaths(pattern, false).map((glob) => workspace.display(glob));
  return picomatch(globs, { dot: true })(workspace.display(file_path));
}
