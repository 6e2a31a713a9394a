import { spawnSync } from "node:child_process";
import { expect, onTestFinished } from "vitest";
import type { ToolContext } from "../../../src/toolkit/tool.js";
import { Workspace } from "../../../src/workspace/workspace.js";
import type { TerminalArguments } from "../../../tools/terminal/request.js";
import { TerminalTool } from "../../../tools/terminal/terminal.js";
import { scratch } from "../../support/scratch.js";

/** A real terminal in a scratch project, called as the loop calls it. */
export function terminal(overrides: Partial<ToolContext> = {}, tool = new TerminalTool()) {
  const workspace = overrides.workspace ?? new Workspace(scratch({ "sub/file.txt": "text\n" }));
  const progress: string[] = [];
  const context = {
    workspace,
    agent: { options: {} },
    room: 8000,
    settings: {},
    environment: { PATH: process.env.PATH, HOME: scratch(), LANG: "C.UTF-8", INHERITED: "yes" },
    signal: new AbortController().signal,
    progress: (text: string) => progress.push(text),
    ask: async () => undefined,
    ...overrides,
  } as ToolContext;
  onTestFinished(() => tool.close());
  const call = (args: TerminalArguments) => tool.execute(args, context);
  const run = async (command: string) => (await call({ command, timeout: 50 })).text;
  const status = () => {
    tool.views(context);
    return tool.statusPrompt;
  };
  /** Starts a job and returns once it has printed `text`. */
  const start = async (command: string, text = "ready") => {
    const from = progress.length;
    const first = await call({ command, timeout: 0 });
    const id = Number(first.details?.job);
    let seen = first.text;
    while (!(seen + progress.slice(from).join("")).includes(text)) seen += (await call({ id, timeout: 0.05 })).text;
    return { id, seen };
  };
  return { tool, context, root: workspace.root, progress, call, run, status, start };
}

export function isAlive(pid: number): boolean {
  const state = spawnSync("ps", ["-o", "stat=", "-p", String(pid)], { encoding: "utf8" }).stdout.trim();
  return state !== "" && !state.startsWith("Z");
}

export const eventually = <Value>(read: () => Value) => expect.poll(read, { timeout: 40_000 });
