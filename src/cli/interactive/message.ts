import { UsageError } from "../../errors.js";
import type { SlashCommand } from "../slash/command.js";

export type Message =
  { kind: "request" } | { kind: "shell"; command: string } | { kind: "slash"; command: SlashCommand; argument: string };

/** Rows for `/help`. */
export const MESSAGE_FORMS = [
  ["@FILE", "Open a file for Jeeves. An image's path alone does too"],
  ["!COMMAND", "Run a command yourself; Jeeves sees its output"],
] as const;

const ALIASES = new Map([
  ["quit", "exit"],
  ["clear", "new"],
  ["?", "help"],
]);

/** A message that starts with a path, such as `/etc/hosts is wrong`, or with a Markdown image is a request. */
export function parseMessage(text: string, commands: readonly SlashCommand[]): Message {
  if (/^!(?!\[.*\]\()\s*\S/.test(text)) return { kind: "shell", command: text.slice(1).trim() };
  const [, word, argument = ""] = /^\/([\p{L}\p{N}_?:.-]*)(?:\s+(.*))?$/su.exec(text.trim()) ?? [];
  if (word === undefined) return { kind: "request" };
  const named = (name: string | undefined) => commands.find((known) => known.name === name);
  const command = named(word.toLowerCase()) ?? named(ALIASES.get(word));
  if (!command && word.includes(".")) return { kind: "request" };
  return { kind: "slash", command: command ?? unknown(ALIASES.get(word) ?? word.toLowerCase(), commands), argument };
}

function unknown(name: string, commands: readonly SlashCommand[]): SlashCommand {
  const near = commands.find((known) => name.length > 1 && known.name.startsWith(name.slice(0, 3)));
  const run = () => {
    throw new UsageError(
      `There is no /${name}. ${near ? `Did you mean /${near.name}? ` : ""}/help lists the commands.`,
    );
  };
  return { name, summary: "", anytime: true, run };
}
