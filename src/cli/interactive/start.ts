import { join } from "node:path";
import { UsageError } from "../../errors.js";
import { directories } from "../../settings/directories.js";
import type { Settings } from "../../settings/settings.js";
import { Workspace } from "../../workspace/workspace.js";
import { styleFor, takesColour } from "../display/style.js";
import { EXIT_CODES } from "../exit.js";
import { runHeadless, type Start } from "../headless.js";
import { NO_RUN_ID, pickRun } from "../history/runs.js";
import { useOnlyModel } from "../models/ready.js";
import type { SlashCommand } from "../slash/command.js";
import { SLASH_COMMANDS } from "../slash/index.js";
import { Conversation } from "./conversation.js";
import { History } from "./history.js";
import { LineSurface } from "./line-surface.js";
import { onboard } from "./onboarding.js";
import type { Surface } from "./surface.js";

/** Holds a conversation on the richest surface that the terminal allows, and gives the exit code. */
export async function runInteractive(start: Start, stop: AbortSignal, picksRun = false): Promise<number> {
  const typed = process.stdin.isTTY === true;
  // In `cat log | jeeves "explain"` the input is material for the task. Its lines must never be taken for commands.
  if (start.task && !typed) return runHeadless(start, false, stop);

  const { task, settings, resume } = start;
  const leaving = new AbortController();
  let farewell = EXIT_CODES.answered;
  const quit = (): void => {
    farewell = EXIT_CODES.interrupted;
    leaving.abort();
  };
  const rich = typed && takesColour(process.stdout, process.env);
  const commands = (): readonly SlashCommand[] => conversation.commands;
  const surface = rich ? await screenSurface(settings, commands, quit, () => leaving.abort()) : new LineSurface(quit);
  leaving.signal.addEventListener("abort", () => surface.close());
  stop.addEventListener("abort", quit);
  if (stop.aborted) quit();
  const conversation = new Conversation(surface, settings, SLASH_COMMANDS, leaving);
  try {
    const picked = picksRun ? await pickRun(new Workspace().root, surface, leaving.signal) : undefined;
    if (picksRun && !picked && !typed) throw new UsageError(NO_RUN_ID);
    if (picksRun && !picked) return farewell;
    await conversation.switchTo(picked ?? resume);
    if (!typed) await useOnlyModel(settings, { signal: leaving.signal });
    const command = typed ? await onboard(settings, surface, leaving.signal) : undefined;
    const code = await conversation.hold([command ?? "", task].filter(Boolean));
    return typed ? farewell : code;
  } finally {
    await surface.close();
    const id = await conversation.close();
    if (id && typed)
      process.stdout.write(`\n${styleFor(process.stdout, process.env).dim(`To come back: jeeves --resume ${id}`)}\n`);
  }
}

async function screenSurface(
  settings: Settings,
  commands: () => readonly SlashCommand[],
  quit: () => void,
  leave: () => void,
): Promise<Surface> {
  const { ScreenSurface } = await import("../tui/screen-surface.js");
  const history = new History(join(directories().state, "history.json"));
  // Yolo is not in the round: it should take more than a slip of the finger.
  const next = { default: "auto-edit", "auto-edit": "plan", plan: "default", yolo: "default" };
  const cycleMode = () => {
    settings.override({ mode: next[settings.get("mode")] });
    surface.update({ mode: settings.get("mode") });
  };
  const surface = new ScreenSurface({
    history,
    commands,
    notify: () => settings.get("notify"),
    quit,
    leave,
    cycleMode,
  });
  return surface;
}
