import { findBash } from "../../../src/processes/shell-command.js";
import { posixShell } from "./posix-shell.js";
import { POWERSHELL } from "./powershell.js";
import type { Environment, Shell } from "./shell.js";

export function findShell(env: Environment): Shell {
  const bash = findBash(env);
  if (bash) return posixShell("bash", bash);
  return process.platform === "win32" ? POWERSHELL : posixShell("sh", "/bin/sh");
}
