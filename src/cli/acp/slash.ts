import { UsageError } from "../../errors.js";
import type { RunResult } from "../../events/events.js";
import { fenced } from "../../text/fence.js";
import { mentionedFiles } from "../input/mentions.js";
import { listOf, pickByAsking } from "../interactive/picker.js";
import type { Session } from "../session.js";
import type { SlashCommand, SlashContext } from "../slash/command.js";
import { SLASH_COMMANDS } from "../slash/index.js";
import { withMarkdownCommands } from "../slash/markdown.js";
import type { Editor } from "./editor.js";

/** The editor has its own way to do each of these. */
const TERMINAL_ONLY = ["new", "resume", "fork", "exit", "step", "copy", "output"];

export function editorCommands(session: Session): SlashCommand[] {
  return withMarkdownCommands(SLASH_COMMANDS, session).filter(({ name }) => !TERMINAL_ONLY.includes(name));
}

export function offerCommands(editor: Editor, session: Session): void {
  const availableCommands = editorCommands(session).map(({ name, summary, usage }) => ({
    name,
    description: summary,
    input: usage ? { hint: usage } : null,
  }));
  editor.send({ sessionUpdate: "available_commands_update", availableCommands });
}

/** Gives the result of the run that the command started or went on with, if it did. */
export async function runCommand(
  { command, argument, open }: { command: SlashCommand; argument: string; open: readonly string[] },
  session: Session,
  editor: Editor,
  signal: AbortSignal,
): Promise<RunResult | undefined> {
  let result: RunResult | undefined;
  const refuse = (): never => {
    throw new UsageError("Use the editor's own list of threads for that.");
  };
  const context: SlashContext = {
    session,
    signal,
    surface: {
      print: (text) => editor.say(`${fenced(text)}\n`),
      ask: (question) => editor.ask(question, signal),
      async pick(picker) {
        if (editor.showsForms) return pickByAsking(picker, context.surface, signal);
        context.surface.print(`${listOf(picker)}\nThis editor cannot ask. Type: /${command.name} ${command.usage}`);
        return undefined;
      },
      keys: [],
    },
    conversation: {
      commands: editorCommands(session),
      async request(text) {
        result = await session.request(text, {
          signal,
          open: [...new Set([...open, ...mentionedFiles(text, session.workspace)])],
        });
      },
      switchTo: refuse,
      leave: refuse,
      async proceed() {
        if (!session.unfinished) throw new UsageError("There is no unfinished request. Type a new one.");
        result = await session.proceed({ signal });
      },
    },
  };
  const { extensions } = session;
  await command.run(argument, context);
  if (session.extensions !== extensions) offerCommands(editor, session);
  return result;
}
