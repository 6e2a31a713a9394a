import { BUILT_IN_COMMANDS } from "../../../tools/user/built-in-commands.js";
import { expandCommand, type MarkdownCommand } from "../../../tools/user/command.js";
import { messageOf, UsageError } from "../../errors.js";
import { ignoredFieldsWarning } from "../../instructions/ignored-fields.js";
import { parseRule } from "../../permissions/rules/rules.js";
import type { Session } from "../session.js";
import { projectHasCommand } from "./extensions.js";

/** The commands that are Markdown files: the user's commands, then their skills, then Jeeves's own. */
export function markdownCommands({ extensions: { added } }: Session): MarkdownCommand[] {
  const ofKind = (kind: string) => added.flatMap((one) => (one.kind === kind && one.command) || []);
  const all = [...ofKind("command"), ...ofKind("skill"), ...BUILT_IN_COMMANDS];
  return all.filter((command) => all.find(({ name }) => name === command.name) === command);
}

/** Runs a command's !`commands`, and then has `send` make its request. Both are under the command's own rules. */
export function runMarkdownCommand<Result>(
  { command, argument }: { command: MarkdownCommand; argument: string },
  session: Session,
  signal: AbortSignal,
  send: (request: string) => Promise<Result>,
): Promise<Result> {
  const { name, allowed = [], disallowed = [], ignoredFields = [] } = command;
  assertRules(name, [...allowed, ...disallowed]);
  if (ignoredFields.length > 0) warn(session, ignoredFieldsWarning(`/${name}`, ignoredFields));
  const { request, commands } = expandCommand(command, argument);
  return session.underCommand({ allowed, disallowed }, async () => {
    await session.asUser(async () => {
      for (const command of commands) await session.agent.invoke("terminal", { command }, { signal });
    });
    return send(request);
  });
}

/** Has `send` make a headless task's request. One that names no command stays as it is: `/health returns 500` is a task too. */
export function runTask<Result>(
  task: string,
  session: Session,
  signal: AbortSignal,
  send: (request: string) => Promise<Result>,
): Promise<Result> {
  const [, word, argument = ""] = /^\/([^\s/\\]+)(?:\s+(.*))?$/s.exec(task.trim()) ?? [];
  if (word === undefined) return send(task);
  const command = markdownCommands(session).find(({ name }) => name === word.toLowerCase());
  if (command) return runMarkdownCommand({ command, argument }, session, signal, send);
  const { untrusted } = session.extensions;
  if (untrusted && projectHasCommand(untrusted, word)) {
    throw new UsageError(`/${word} belongs to this folder, which is not trusted. To use it: jeeves trust`);
  }
  warn(session, `There is no Markdown command or skill named /${word}, so the task goes to the model as it is.`);
  return send(task);
}

function assertRules(command: string, rules: readonly string[]): void {
  try {
    for (const rule of rules) parseRule(rule);
  } catch (error) {
    throw new UsageError(`In the front matter of /${command}, ${messageOf(error)}`);
  }
}

function warn({ agent }: Session, text: string): void {
  agent.emit({ type: "notice", level: "warning", text });
}
