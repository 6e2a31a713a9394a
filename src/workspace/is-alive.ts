import { readFileSync } from "node:fs";
import { hasCode } from "../errors.js";

export function isAlive(pid: number): boolean {
  try {
    process.kill(pid, 0);
    // A killed process that no parent has waited for still answers.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch (error) {
    return hasCode(error, "EPERM");
  }
}
