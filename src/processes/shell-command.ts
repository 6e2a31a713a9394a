import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join, win32 } from "node:path";
import type { Launch } from "./child.js";

const WINDOWS = process.platform === "win32";

/** What runs a command line: bash where there is one, and else the system's shell. */
export function shellCommand(command: string, env: Launch["env"]): Pick<Launch, "program" | "args"> {
  const bash = findBash(env);
  // Without --norc, bash would read ~/.bashrc when its input is a socket, as Node's pipes are.
  if (bash) return { program: bash, args: ["--norc", "-c", command] };
  return WINDOWS ? powershellCommand(command) : { program: "/bin/sh", args: ["-c", command] };
}

export function powershellCommand(command: string): Pick<Launch, "program" | "args"> {
  const system = win32.join(process.env.SystemRoot ?? "C:/Windows", "System32/WindowsPowerShell/v1.0/powershell.exe");
  return {
    program: WINDOWS ? system : "pwsh",
    args: ["-NoLogo", "-NoProfile", "-NonInteractive", "-Command", command],
  };
}

export function findBash(env: Launch["env"]): string | undefined {
  const path = (env.PATH ?? env.Path ?? "/usr/bin:/bin").split(delimiter).filter((folder) => isAbsolute(folder));
  // The bash.exe on a Windows PATH is usually WSL's, which sees other paths. Git's lies beside its cmd folder.
  return path.map((folder) => join(folder, WINDOWS ? "../bin/bash.exe" : "bash")).find((one) => existsSync(one));
}
