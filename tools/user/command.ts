import type { MarkdownFile } from "../../src/instructions/front-matter.js";
import { oneLine } from "../../src/text/shorten.js";
import { say } from "./words.js";

const LONGEST_SUMMARY = 100;
/** Fields that other agents act on. */
const IGNORED_FIELDS = ["model", "effort", "context", "agent", "hooks", "shell"];
const PLACEHOLDER = /\$ARGUMENTS\[(\d+)\]|\$ARGUMENTS\b|\$\{ARGUMENTS\}|\$(\d)(?!\d|[.,]\d)/g;
const INLINE_COMMAND = /(?<=^|\s)!`([^`\n]+)`/;
/** Text that every shell takes literally, in quotes or out of them. */
const SHELL_SAFE = /^[\p{L}\p{N}_ ./:@=+-]*$/u;

/** A request that the user keeps as a Markdown file, and makes with `/name args`. */
export interface MarkdownCommand {
  name: string;
  summary: string;
  /** What may follow the name. */
  usage: string;
  template: string;
  /** Permission rules that hold while it runs. */
  allowed?: readonly string[];
  disallowed?: readonly string[];
  ignoredFields?: readonly string[];
}

export interface Expansion {
  request: string;
  /** The template's !`commands`, to run before the request. */
  commands: string[];
}

export function markdownCommand(name: string, file: MarkdownFile, template = file.body): MarkdownCommand {
  return {
    name: name
      .normalize()
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_:.-]+/gu, "-"),
    summary: oneLine(file.description, LONGEST_SUMMARY),
    usage: oneLine(file.text("argument-hint"), 40),
    template,
    allowed: file.rules("allowed-tools"),
    disallowed: file.rules("disallowed-tools"),
    ignoredFields: file.given(IGNORED_FIELDS),
  };
}

/** Fills in the arguments, in one pass, so that they stay text. Without a place for them, they follow at the end. */
export function expandCommand({ template }: MarkdownCommand, argument: string): Expansion {
  const words = Array.from(argument.matchAll(/"([^"]*)"|'([^']*)'|\S+/g), (word) => word[1] ?? word[2] ?? word[0]);
  // Claude Code now counts from $0. Its earlier commands, and other agents', count from $1.
  const first = /\$0(?![\d.,])|\$0[.,](?!\d)|\$ARGUMENTS\[/.test(template) ? 0 : 1;
  const used: string[] = [];
  const fill = (text: string): string =>
    text.replace(PLACEHOLDER, (written, index?: string, digit?: string) => {
      const value = (index ?? digit) ? words[Number(index ?? digit) - first] : argument;
      if (value !== undefined) used.push(value);
      return value ?? written;
    });

  const commands: string[] = [];
  // With its one group, the pattern splits the template into prose and commands by turns.
  const parts = template.split(INLINE_COMMAND).map((part, index) => {
    const before = used.length;
    const filled = fill(part);
    if (index % 2 === 0) return filled;
    if (!used.slice(before).every((value) => SHELL_SAFE.test(value)))
      return say("command_not_run", { command: filled });
    commands.push(filled);
    return say("command_ran", { command: filled });
  });
  return { request: [parts.join(""), used.length === 0 ? argument : ""].join("\n\n").trim(), commands };
}
