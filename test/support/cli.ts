import { spawn } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import xterm from "@xterm/headless";
import { spawn as spawnPty } from "node-pty";
import { onTestFinished, vi } from "vitest";
import { scratch } from "./scratch.js";

export const JEEVES = fileURLToPath(new URL("../../dist/jeeves.js", import.meta.url));
const PATIENCE = { timeout: 40_000, interval: 20 };

export interface CliOptions {
  /** The project's files. */
  files?: Record<string, string | Uint8Array>;
  /** The content of config.json. */
  config?: Record<string, unknown>;
  /** Added to an environment that holds only PATH, HOME, LANG and the switch that stops the search for local servers. */
  env?: Record<string, string>;
}

export interface Outcome {
  code: number | null;
  stdout: string;
  stderr: string;
}

/** The built command, with a scratch project and home that last for the test, and none of the caller's variables. */
export function cli({ files, config, env: extra }: CliOptions = {}) {
  const cwd = scratch(files);
  const home = scratch();
  const env = { PATH: process.env.PATH ?? "", HOME: home, LANG: "C.UTF-8", JEEVES_LOCAL_SERVERS: "off", ...extra };
  const configPath = join(home, ".config/jeevescli/config.json");
  if (config) {
    mkdirSync(join(configPath, ".."), { recursive: true });
    writeFileSync(configPath, JSON.stringify(config));
  }

  /** Starts it on pipes, with stdin left open. */
  function start(args: readonly string[]) {
    const child = spawn(process.execPath, [JEEVES, ...args], { cwd, env });
    const output = { stdout: "", stderr: "" };
    child.stdout.setEncoding("utf8").on("data", (text) => (output.stdout += text));
    child.stderr.setEncoding("utf8").on("data", (text) => (output.stderr += text));
    child.stdin.on("error", () => {});
    const done = new Promise<Outcome>((resolve) => child.on("close", (code) => resolve({ code, ...output })));
    onTestFinished(async () => void (child.kill("SIGKILL") && (await done)));
    return { child, output, done };
  }

  /** Runs it to the end, with `input` on stdin. */
  function run(args: readonly string[], input = ""): Promise<Outcome> {
    const { child, done } = start(args);
    child.stdin.end(input);
    return done;
  }

  const terminal = (args: readonly string[] = [], options: TerminalOptions = {}) =>
    openTerminal([process.execPath, JEEVES, ...args], cwd, env, options);

  return { cwd, home, env, configPath, start, run, terminal };
}

export interface TerminalOptions {
  columns?: number;
  rows?: number;
  env?: Record<string, string>;
}

/** A program in a real pty, as a terminal would show it. */
export function openTerminal(command: readonly string[], cwd: string, env: object, options: TerminalOptions = {}) {
  const { columns: cols = 100, rows = 30 } = options;
  const screen = new xterm.Terminal({ cols, rows, scrollback: 10_000, allowProposedApi: true });
  // A pty drops what is unread when its last program ends, so a shell outlives the command, and reports on it.
  const script = 'trap : INT; echo "earlier output"; "$@"; echo "[exit $?]"; stty -a | grep -o -- "-*icanon"; read _';
  const pty = spawnPty("/bin/sh", ["-c", script, "sh", ...command], {
    cols,
    rows,
    cwd,
    name: options.env?.TERM ?? "xterm-256color",
    env: { ...env, ...options.env },
  });
  let raw = "";
  let hungUp = false;
  pty.onData((data) => {
    raw += data;
    screen.write(data);
  });
  const ended = new Promise((resolve) => pty.onExit(resolve));
  onTestFinished(async () => {
    if (!hungUp) process.kill(-pty.pid, "SIGKILL");
    await ended;
  });

  /** The scrollback and the screen. */
  function text(): string {
    const { active } = screen.buffer;
    const lines = Array.from({ length: active.length }, (_, row) => active.getLine(row)?.translateToString(true));
    return lines.join("\n").trimEnd();
  }

  function waitFor(expected: string | RegExp): Promise<string> {
    return vi.waitFor(() => {
      const shown = text();
      if (typeof expected === "string" ? shown.includes(expected) : expected.test(shown)) return shown;
      throw new Error(`The terminal never showed ${expected}:\n${shown}`);
    }, PATIENCE);
  }

  return {
    screen,
    /** The shell that started the command. */
    pid: pty.pid,
    text,
    waitFor,
    /** Every byte written so far. */
    raw: () => raw,
    type: (keys: string) => pty.write(keys),
    /** Types a line and presses Enter. */
    send: (line: string) => pty.write(`${line}\r`),
    /** Closes the terminal's window. */
    hangUp(): void {
      hungUp = true;
      pty.destroy();
    },
    resize(columns: number, height = rows): void {
      screen.resize(columns, height);
      pty.resize(columns, height);
    },
    /** The command's exit code, and whether it left the terminal's line editing on. */
    async exit(): Promise<{ code: number; cooked: boolean }> {
      const pattern = /\[exit (\d+)\]\n(-?)icanon/;
      const [, code, off] = pattern.exec(await waitFor(pattern)) ?? [];
      return { code: Number(code), cooked: !off };
    },
  };
}

/** Waits until `check` stops throwing. */
export function eventually<Value>(check: () => Value | Promise<Value>): Promise<Value> {
  return vi.waitFor(check, PATIENCE);
}
