import { writeFileSync } from "node:fs";

const TERMINAL = process.platform === "win32" ? "\\\\.\\CONOUT$" : "/dev/tty";

/** Says what a slow step is doing. npm hides the output of install scripts, so this writes to the terminal itself. */
export function progress(text) {
  const { npm_config_loglevel: level, npm_lifecycle_event: event } = process.env;
  if (level === "silent") return;
  const line = `Jeeves: ${text}…\n`;
  if (process.stderr.isTTY || event !== "prepare" || !toTerminal(line)) process.stderr.write(line);
}

function toTerminal(line) {
  try {
    // The return goes back over npm's spinner.
    writeFileSync(TERMINAL, `\r${line}`, { flag: "r+" });
    return true;
  } catch {
    return false;
  }
}
