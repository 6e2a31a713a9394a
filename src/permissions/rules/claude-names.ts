import type { ToolIdentity } from "../gate.js";

const EDITORS = ["set_file", "edit_file", "delete_file", "edit_symbol", "edit_imports", "rename_symbol"];

/** Claude Code's tools, and the tools or groups that do the same work here. */
export const CLAUDE_TOOLS: ReadonlyMap<string, readonly string[]> = new Map(
  Object.entries({
    Agent: ["agents"],
    AskUserQuestion: ["ask_user"],
    Bash: ["terminal"],
    Edit: EDITORS,
    Glob: ["list_files"],
    Grep: ["search_in_files", "find_like"],
    LS: ["list_files"],
    MultiEdit: EDITORS,
    NotebookEdit: ["edit_file"],
    Read: ["read_file", "outline"],
    Skill: ["skills"],
    Task: ["agents"],
    TodoWrite: ["todo"],
    WebFetch: ["web_fetch"],
    WebSearch: ["web_search"],
    Write: EDITORS,
  }),
);

/** Claude Code's tools whose patterns are paths, and the path rule that each stands for. */
export const CLAUDE_PATH_RULES: ReadonlyMap<string, "read" | "write"> = new Map([
  ["Read", "read"],
  ["Glob", "read"],
  ["Grep", "read"],
  ["LS", "read"],
  ["Edit", "write"],
  ["MultiEdit", "write"],
  ["NotebookEdit", "write"],
  ["Write", "write"],
]);

/** What Claude Code would call a tool and its server: `github__issues` is `mcp__github__issues` there. */
export function claudeMcpNames({ name, toolbox, group }: ToolIdentity): string[] {
  return group === "mcp" ? [name, toolbox ?? name].map((label) => `mcp__${label}`) : [];
}

/**
 * A path of Claude Code's as globs of Jeeves's. There, `//` starts at the system's root and `/` at the project's, and
 * a bare name matches at any depth. A ban on `/etc/passwd` is meant for the system's file, so it gets both readings.
 */
export function claudePaths(pattern: string, restricts: boolean): string[] {
  if (pattern.startsWith("//")) return [pattern.slice(1)];
  if (pattern.startsWith("/")) return restricts ? [`.${pattern}`, pattern] : [`.${pattern}`];
  if (/^(~|\.\.?)(\/|$)/.test(pattern)) return [pattern];
  const anyDepth = restricts ? /^[^/]+\/\*\*$/ : /^[^/]+\/?$/;
  return [anyDepth.test(pattern) ? `**/${pattern}` : pattern];
}
