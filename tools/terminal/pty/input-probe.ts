import { spawn } from "node:child_process";
import { readlinkSync } from "node:fs";
import { procFile } from "./process-family.js";
import type { InputProbe } from "./pty.js";

/** Linux's numbers for the calls that read one descriptor, and for those that wait on several. */
const SYSTEM_CALLS: Partial<Record<string, { read: number[]; poll: number[] }>> = {
  x64: { read: [0, 19], poll: [7, 23, 232, 270, 271, 281, 441] },
  arm64: { read: [63, 65], poll: [22, 72, 73, 441] },
};

export function isReading(pids: readonly number[], terminal: string): InputProbe["reading"] {
  const answers = pids.map((pid) => reads(pid, terminal));
  if (answers.includes("yes")) return "yes";
  return answers.includes("maybe") ? "maybe" : "no";
}

export function terminalMode(descriptor: number): Promise<InputProbe["mode"]> {
  return new Promise((resolve) => {
    let report = "";
    const stty = spawn("/bin/stty", ["-a"], { stdio: [descriptor, "pipe", "ignore"] });
    stty.stdout?.on("data", (chunk) => (report += chunk));
    stty.on("error", () => resolve("line"));
    stty.on("close", () => {
      const flags = report.split(/\s+/);
      if (flags.includes("-icanon")) resolve("keys");
      else resolve(flags.includes("-echo") ? "hidden" : "line");
    });
  });
}

function reads(pid: number, terminal: string): InputProbe["reading"] {
  const calls = SYSTEM_CALLS[process.arch];
  const [call, descriptor] = procFile(pid, "syscall")?.split(" ").map(Number) ?? [];
  if (calls === undefined || call === undefined || calls.poll.includes(call)) return "maybe";
  if (!calls.read.includes(call)) return "no";
  try {
    return [terminal, "/dev/tty"].includes(readlinkSync(`/proc/${pid}/fd/${descriptor}`)) ? "yes" : "no";
  } catch {
    return "no";
  }
}
