import { isDeepStrictEqual } from "node:util";
import type { ProposedCall } from "../calls/interceptor.js";
import { claudeMcpNames } from "../permissions/rules/claude-names.js";

/** A call as Claude Code would have made it. One that names several files is several of these. */
export interface ToolUse {
  /** For matchers. The first is the event's `tool_name`. */
  names: string[];
  /** Claude Code's fields over Jeeves's own. */
  input: Record<string, unknown>;
}

const SAME_FIELDS = new Map([
  ["search_in_files", ["Grep"]],
  ["list_files", ["Glob", "LS"]],
  ["web_fetch", ["WebFetch"]],
  ["web_search", ["WebSearch"]],
  ["todo", ["TodoWrite"]],
  ["ask_user", ["AskUserQuestion"]],
]);
const OWN_FIELDS = new Map([
  ["file_path", "name"],
  ["old_string", "old_text"],
  ["new_string", "new_text"],
]);

export function toolUsesOf({ tool, args, accesses, context }: ProposedCall): ToolUse[] {
  const use = (names: readonly string[], fields: object = {}): ToolUse => ({
    names: [...names, tool.name],
    input: { ...args, ...fields },
  });
  const named = [args.name].flat().flatMap((name) => (typeof name === "string" ? context.workspace.resolve(name) : []));
  if (tool.name === "terminal") {
    // What is typed into a job may be a command for a shell there.
    const command = args.command || args.input;
    return [command ? use(["Bash"], { command }) : use([args.kill_terminal ? "KillShell" : "BashOutput"])];
  }
  if (tool.name === "read_file" || tool.name === "outline")
    return named.map((file_path) => use(["Read"], { file_path }));
  if (tool.name === "set_file") return [use(["Write"], { file_path: named[0] })];
  if (tool.name === "edit_file" && Array.isArray(args.old_text) && Array.isArray(args.new_text)) {
    const [olds, news] = [args.old_text, args.new_text];
    const edits = olds.map((old_string, index) => ({ old_string, new_string: news[index] }));
    const replace_all = [args.occurrence].flat().includes("all");
    const fields = { file_path: named[0], old_string: olds.join("\n"), new_string: news.join("\n"), replace_all };
    return [edits.length > 1 ? use(["Edit", "MultiEdit"], { ...fields, edits }) : use(["Edit"], fields)];
  }
  if (tool.group === "mcp") return [use(claudeMcpNames(tool).slice(0, 1))];
  if (tool.group === "agents" && tool.effect !== "none") return [use(["Agent", "Task"])];
  const written = accesses.filter((access) => access.kind === "write");
  if (written.length === 0 || tool.effect !== "write") return [use(SAME_FIELDS.get(tool.name) ?? [])];
  return written.map(({ path, diff = "" }) =>
    use(["Edit"], { file_path: path, old_string: linesOf(diff, "-"), new_string: linesOf(diff, "+") }),
  );
}

/** The call's arguments with a hook's changes to its input. Undefined if they cannot be carried over. */
export function rewritten(
  call: ProposedCall,
  { input }: ToolUse,
  updated: object,
): Record<string, unknown> | undefined {
  const args = { ...call.args };
  for (const [field, value] of Object.entries(updated)) {
    if (isDeepStrictEqual(value, input[field])) continue;
    const name = field === "command" && !args.command && args.input ? "input" : (OWN_FIELDS.get(field) ?? field);
    const old = args[name];
    if (name === field && !(name in args) && field in input) return undefined;
    if (name !== field && (old === undefined || (Array.isArray(old) && old.length > 1))) return undefined;
    args[name] = Array.isArray(old) && !Array.isArray(value) ? [value] : value;
  }
  return args;
}

function linesOf(diff: string, sign: "+" | "-"): string {
  const body = diff.split("\n").slice(2);
  return body.flatMap((line) => (line.startsWith(sign) ? line.slice(1) : [])).join("\n");
}
