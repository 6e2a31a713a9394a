import type { SlashCommand } from "./command.js";
import { conversationCommands } from "./conversation.js";
import { extensionCommands } from "./extensions.js";
import { memoryCommands } from "./memory.js";
import { runCommands } from "./runs.js";
import { settingsCommands } from "./settings.js";
import { terminalCommands } from "./terminal.js";

/** In the order of `/help`. */
export const SLASH_COMMANDS: readonly SlashCommand[] = [
  ...settingsCommands,
  ...extensionCommands,
  ...memoryCommands,
  ...runCommands,
  ...terminalCommands,
  ...conversationCommands,
];
