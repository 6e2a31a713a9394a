import { spawn } from "node:child_process";
import { once } from "node:events";
import { messageOf, ToolError } from "../../../src/errors.js";
import type { ToolContext } from "../../../src/toolkit/tool.js";
import { say } from "../words.js";
import { type Command, isConfined, within } from "./programs.js";

/** A program that has not failed by now is taken to have opened. */
const GRACE_SECONDS = 3;

export type LaunchContext = Pick<ToolContext, "workspace" | "environment" | "signal">;

/** Why no window can be opened for the user, if none can. */
export function whyNoWindow(context: ToolContext): string | undefined {
  if (isConfined(context)) return say("no-window-sandbox");
  return hasDesktop(context.environment) ? undefined : say("no-window-desktop");
}

export function hasDesktop({
  DISPLAY,
  WAYLAND_DISPLAY,
  WSL_DISTRO_NAME,
  BROWSER,
}: LaunchContext["environment"]): boolean {
  return (
    ["darwin", "win32"].includes(process.platform) || Boolean(DISPLAY || WAYLAND_DISPLAY || WSL_DISTRO_NAME || BROWSER)
  );
}

/** Opens something for the user. It is theirs from then on, so unlike every other child it outlives Jeeves. */
export async function launch([program, ...args]: Command, context: LaunchContext): Promise<void> {
  const child = spawn(program, args, {
    cwd: context.workspace.root,
    env: context.environment,
    detached: true,
    stdio: "ignore",
  });
  child.unref();
  const exit = once(child, "exit").catch((error: unknown) => {
    throw new ToolError(say("launch-failed", { reason: messageOf(error) }));
  });
  const [code, signal] = (await within(GRACE_SECONDS, context.signal, exit)) ?? [0];
  if (code !== 0) throw new ToolError(say("launch-failed", { reason: signal ?? `exit ${code}` }));
}
