import { BUILT_IN_COMMANDS } from "../../tools/user/built-in-commands.js";
import { expandCommand, type MarkdownCommand } from "../../tools/user/command.js";
import { UsageError } from "../errors.js";
import { projectHasCommand } from "./extensions.js";
import type { Session } from "./session.js";

/** The commands that are Markdown files: the user's commands, then their skills, then Jeeves's own. */
export function markdownCommands({ extensions: { added } }: Session): MarkdownCommand[] {
  const ofKind = (kind: string) => added.flatMap((one) => (one.kind === kind && one.command) || []);
  const all = [...ofKind("command"), ...ofKind("skill"), ...BUILT_IN_COMMANDS];
  return all.filter((command) => all.find(({ name }) => name === command.name) === command);
}

/** Gives a command's request, once its !`commands` have run as the user's own. */
export async function prepareRequest(
  command: MarkdownCommand,
  argument: string,
  session: Session,
  signal: AbortSignal,
): Promise<string> {
  const { request, commands } = expandCommand(command, argument);
  await session.asUser(async () => {
    for (const command of commands) await session.agent.invoke("terminal", { command }, { signal });
  });
  return request;
}

/** The request for a headless task. One that names no command stays as it is: `/health returns 500` is a task too. */
export async function expandTask(task: string, session: Session, signal: AbortSignal): Promise<string> {
  const [, word, argument = ""] = /^\/([^\s/\\]+)(?:\s+(.*))?$/s.exec(task.trim()) ?? [];
  if (word === undefined) return task;
  const command = markdownCommands(session).find(({ name }) => name === word.toLowerCase());
  if (command) return prepareRequest(command, argument, session, signal);
  const { untrusted } = session.extensions;
  if (untrusted && projectHasCommand(untrusted, word)) {
    throw new UsageError(`/${word} belongs to this folder, which is not trusted. To use it: jeeves trust`);
  }
  const text = `There is no Markdown command or skill named /${word}, so the task goes to the model as it is.`;
  session.agent.emit({ type: "notice", level: "warning", text });
  return task;
}
