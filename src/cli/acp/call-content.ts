import type { ToolCall, ToolCallContent, ToolKind } from "@agentclientprotocol/sdk";
import type { Access } from "../../permissions/gate.js";
import { fenced } from "../../text/fence.js";
import type { Workspace } from "../../workspace/workspace.js";
import { harmless, harmlessLine, verbatim } from "../display/harmless.js";

const KINDS: readonly [ToolKind, RegExp][] = [
  ["read", /^(read_file|close_file|outline)$/],
  ["edit", /^(set_file|edit_file|edit_symbol|edit_imports)$/],
  ["delete", /^delete_file$/],
  ["search", /^(list_files|search_in_files|find_like)$/],
  ["execute", /^(terminal|run_code|check)$/],
  ["think", /^(todo|notes|recall)$/],
  ["fetch", /^web_(fetch|search)$/],
];

export interface Call {
  tool: string;
  args: Record<string, unknown>;
  summary: string;
  /** The sub-agents that it came through, outermost first. */
  agents: readonly string[];
}

/** How an editor lists a call: its title, its icon and the files to follow. */
export function heading({ tool, args, summary, agents }: Call, workspace: Workspace): Omit<ToolCall, "toolCallId"> {
  const kind = KINDS.find(([, tools]) => tools.test(tool))?.[0] ?? "other";
  // A sub-agent may work in a copy of the project.
  const names = ["read", "edit", "delete"].includes(kind) && agents.length === 0 ? [args.name].flat() : [];
  return {
    title: harmlessLine([...agents, `${tool} ${summary}`].join(" › ")),
    name: tool,
    kind,
    locations: names.filter((name) => typeof name === "string").map((name) => ({ path: workspace.resolve(name) })),
    rawInput: args,
  };
}

/** Shows, whole, one thing that a call is about to do. */
export function accessContent(access: Access): ToolCallContent[] {
  switch (access.kind) {
    case "read":
      return [codeContent(`Read ${harmlessLine(access.path)}`)];
    case "write":
      return diffContent(access.path, access.diff ?? "");
    case "command":
      return [codeContent(`# in ${harmlessLine(access.cwd)}\n${verbatim(access.command)}`)];
    case "action":
      return [codeContent(verbatim([access.description, access.detail].filter(Boolean).join("\n")))];
  }
}

/** The protocol wants the old and the new text, so each hunk of the unified diff becomes one pair. */
export function diffContent(path: string, diff: string): ToolCallContent[] {
  const [header = "", ...hunks] = diff.split(/(?<=\n)@@ .*\n/);
  if (hunks.length === 0) return [codeContent(`Change ${harmlessLine(path)}`)];
  return hunks.map((hunk) => {
    const lines = hunk.match(/[^\n]*\n(\\[^\n]*\n)?/g) ?? [];
    const side = (sign: string): string =>
      lines
        .filter((line) => line[0] === " " || line[0] === sign)
        .map((line) => line.slice(1).replace(/\n\\[^\n]*\n$/, ""))
        .join("");
    const oldText = header.startsWith("--- /dev/null") ? null : harmless(side("-"));
    return { type: "diff", path, oldText, newText: harmless(side("+")) };
  });
}

/** Editors render text as Markdown. In a fence, it stays as it is. */
export function codeContent(text: string): ToolCallContent {
  return { type: "content", content: { type: "text", text: fenced(harmless(text)) } };
}
