import { accepts, type Program, powerShell } from "./programs.js";

const SET_CLIPBOARD = "[Console]::InputEncoding = [Text.Encoding]::UTF8; Set-Clipboard ([Console]::In.ReadToEnd())";

/** Puts text on this machine's clipboard. Returns whether any program could. */
export async function copyToClipboard(text: string): Promise<boolean> {
  for (const program of copiers()) if (await accepts(program, text)) return true;
  return false;
}

function copiers(): Program[] {
  const { DISPLAY, WAYLAND_DISPLAY, SSH_CONNECTION } = process.env;
  const programs: Program[] = [];
  // Over SSH the user sits at another machine, which only a forwarded display reaches.
  if (!SSH_CONNECTION) programs.push(...powerShell(SET_CLIPBOARD));
  if (!SSH_CONNECTION && process.platform === "darwin") programs.push(["env", "LC_ALL=en_US.UTF-8", "pbcopy"]);
  if (WAYLAND_DISPLAY) programs.push(["wl-copy"]);
  if (DISPLAY) programs.push(["xclip", "-selection", "clipboard"], ["xsel", "--clipboard", "--input"]);
  return programs;
}
