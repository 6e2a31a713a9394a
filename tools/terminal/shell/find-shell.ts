import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { posixShell } from "./posix-shell.js";
import { POWERSHELL } from "./powershell.js";
import type { Environment, Shell } from "./shell.js";

export function findShell(env: Environment): Shell {
  const windows = process.platform === "win32";
  const path = (env.PATH ?? env.Path ?? "/usr/bin:/bin").split(delimiter).filter((folder) => isAbsolute(folder));
  // The bash.exe on a Windows PATH is usually WSL's, which sees other paths. Git's lies beside its cmd folder.
  const candidates = path.map((folder) => (windows ? join(folder, "../bin/bash.exe") : join(folder, "bash")));
  const bash = candidates.find((candidate) => existsSync(candidate));
  if (bash) return posixShell("bash", bash);
  return windows ? POWERSHELL : posixShell("sh", "/bin/sh");
}
