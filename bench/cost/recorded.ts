import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import type { Journal } from "../../src/memory/journal.js";
import type { ToolResult } from "../../src/toolkit/tool.js";
import { builtInTools } from "../../tools/index.js";
import { TerminalTool } from "../../tools/terminal/terminal.js";
import type { Workload } from "./replay.js";

/** A step with no command is an answer. */
export type RecordedRun = { request?: string; prose: string; command?: string; output: string }[];

interface StoredRun {
  task?: string;
  steps: (StoredCall & { request?: string; prose: string; calls?: StoredCall[] })[];
}

type StoredCall = Partial<Record<"tool" | "command" | "path" | "oldText" | "newText" | "content", string>> & {
  exit?: number | null;
  output?: string | null;
};

/** One run a line. It is a task whose steps are commands, or a conversation whose steps have requests and calls. */
export function readRuns(path: string): RecordedRun[] {
  const bytes = readFileSync(path);
  const lines = (path.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString().split("\n");
  return lines.filter(Boolean).map((line) => {
    const { task, steps }: StoredRun = JSON.parse(line);
    return steps.map((step, index) => {
      const calls = step.calls ?? [step];
      return {
        request: index === 0 ? (task ?? step.request) : step.request,
        prose: asProse(step.prose),
        command: calls.length > 0 ? calls.map(commandOf).join("\n") : undefined,
        output: calls.map(({ exit, output }) => `exit ${exit ?? 0}\n${output ?? ""}`).join("\n"),
      };
    });
  });
}

/** One long run: the task of run `first`, then the steps of that run and those after it. */
export function chained(runs: readonly RecordedRun[], first: number, length: number): RecordedRun {
  const inOrder = [...runs.slice(first), ...runs.slice(0, first)];
  const steps = inOrder.flat().slice(0, length);
  return steps.map((step, index) => (index === 0 ? step : { ...step, request: undefined }));
}

/** The default tools, but the terminal gives back the recorded output. The commands are never run. */
export function recordedWorkload(run: RecordedRun, cwd: string, journal?: Journal): Workload {
  const terminal = new RecordedTerminal();
  const tools = builtInTools.map((entry) =>
    entry.name === "terminal" ? { ...entry, load: async () => terminal } : entry,
  );
  function* replies(): Workload["steps"] {
    for (const { request, prose, command, output } of run) {
      terminal.next = output;
      const call = command === undefined ? "" : `\n<terminal><command>${asPayload(command)}</command></terminal>`;
      const said = { request, prose, calls: command === undefined ? [] : [command], output };
      yield { reply: prose + call || "Done.", result: () => output, said };
    }
  }
  return { options: { tools, cwd, journal }, steps: replies() };
}

class RecordedTerminal extends TerminalTool {
  next = "";

  override async execute(): Promise<ToolResult> {
    return { text: this.next };
  }
}

/** A recorded read or edit becomes a command, since the files that it touched are not here. */
function commandOf({ command, tool, path, oldText, newText, content }: StoredCall): string {
  return command || [path && `${tool} ${path}`, oldText, newText, content].filter(Boolean).join("\n") || "true";
}

/** The recorded prose was written for another format, where a stray tag or fence meant nothing. */
function asProse(text: string): string {
  return text.replaceAll("<", "‹").replace(/`{3,}|~{3,}/g, "'''");
}

function asPayload(command: string): string {
  return /<\/?(command|terminal)/.test(command) ? `<![CDATA[${command}]]>` : command;
}
