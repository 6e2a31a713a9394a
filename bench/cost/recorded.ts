import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import type { Journal } from "../../src/memory/journal.js";
import type { ToolResult } from "../../src/toolkit/tool.js";
import { builtInTools } from "../../tools/index.js";
import { TerminalTool } from "../../tools/terminal/terminal.js";
import type { Workload } from "./replay.js";

export interface RecordedRun {
  task: string;
  steps: { prose: string; command: string; exit: number | null; output: string | null }[];
}

export function readRuns(path: string): RecordedRun[] {
  const bytes = readFileSync(path);
  const lines = (path.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString().split("\n");
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}

/** One long run: the task of run `first`, then the steps of that run and those after it. */
export function chained(runs: readonly RecordedRun[], first: number, length: number): RecordedRun {
  const inOrder = [...runs.slice(first), ...runs.slice(0, first)];
  return { task: inOrder[0]?.task ?? "", steps: inOrder.flatMap(({ steps }) => steps).slice(0, length) };
}

/** The default tools, but the terminal gives back the recorded output. The commands are never run. */
export function recordedWorkload({ task, steps }: RecordedRun, cwd: string, journal?: Journal): Workload {
  const terminal = new RecordedTerminal();
  const tools = builtInTools.map((entry) =>
    entry.name === "terminal" ? { ...entry, load: async () => terminal } : entry,
  );
  function* replies(): Workload["steps"] {
    for (const { prose, command, exit, output } of steps) {
      terminal.next = `exit ${exit ?? 0}\n${output ?? ""}`;
      const reply = `${asProse(prose)}\n<terminal><command>${asPayload(command || "true")}</command></terminal>`;
      yield { reply, result: () => terminal.next };
    }
  }
  return { options: { primeDirective: task, tools, cwd, journal }, steps: replies() };
}

class RecordedTerminal extends TerminalTool {
  next = "";

  override async execute(): Promise<ToolResult> {
    return { text: this.next };
  }
}

/** The recorded prose was written for another format, where a stray tag or fence meant nothing. */
function asProse(text: string): string {
  return text.replaceAll("<", "‹").replace(/`{3,}|~{3,}/g, "'''");
}

function asPayload(command: string): string {
  return /<\/?(command|terminal)/.test(command) ? `<![CDATA[${command}]]>` : command;
}
