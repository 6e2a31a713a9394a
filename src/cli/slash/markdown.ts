import type { Session } from "../session.js";
import { markdownCommands, runMarkdownCommand } from "../setup/markdown-commands.js";
import type { SlashCommand } from "./command.js";

/** The built-in commands, then the Markdown ones. One that has a built-in command's name becomes `/my:NAME`. */
export function withMarkdownCommands(builtIn: readonly SlashCommand[], session: Session): SlashCommand[] {
  const added = markdownCommands(session).map(
    (command): SlashCommand => ({
      name: builtIn.some(({ name }) => name === command.name) ? `my:${command.name}` : command.name,
      usage: command.usage,
      summary: command.summary,
      run: (argument, { session, conversation, signal }) =>
        runMarkdownCommand({ command, argument }, session, signal, (request) => conversation.request(request, signal)),
    }),
  );
  return [...builtIn, ...added];
}
