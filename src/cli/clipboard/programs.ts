import { spawn } from "node:child_process";
import { tmpdir } from "node:os";

const PATIENCE_MS = 5000;

export type Program = readonly [command: string, ...args: string[]];

/** What the program prints, or undefined when it is missing or fails. */
export function outputOf(program: Program): Promise<Buffer | undefined> {
  return new Promise((resolve) => {
    const child = start(program, ["ignore", "pipe", "ignore"]);
    const chunks: Buffer[] = [];
    child.stdout?.on("data", (chunk: Buffer) => chunks.push(chunk));
    child.on("error", () => resolve(undefined));
    child.on("close", (code) => resolve(code === 0 ? Buffer.concat(chunks) : undefined));
  });
}

/** Whether the program took the text. Its output is not read: xclip leaves a child behind, which keeps a pipe open. */
export function accepts(program: Program, text: string): Promise<boolean> {
  return new Promise((resolve) => {
    const child = start(program, ["pipe", "ignore", "ignore"]);
    child.on("error", () => resolve(false));
    child.on("exit", (code) => resolve(code === 0));
    child.stdin?.on("error", () => {}).end(text);
  });
}

/** Windows's own clipboard is in reach on Windows, and from its Linux subsystem. */
export function powerShell(script: string): Program[] {
  const reachable = process.platform === "win32" || process.env.WSL_DISTRO_NAME;
  return reachable ? [["powershell.exe", "-NoProfile", "-NonInteractive", "-STA", "-Command", script]] : [];
}

/** It starts outside the project, where Windows would look for the program first. */
function start([command, ...args]: Program, stdio: ("pipe" | "ignore")[]) {
  return spawn(command, args, { stdio, cwd: tmpdir(), timeout: PATIENCE_MS, windowsHide: true });
}
