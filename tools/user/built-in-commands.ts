import init from "../../prompts/commands/init.md";
import review from "../../prompts/commands/review.md";
import type { MarkdownCommand } from "./command.js";

/**
 * The Markdown commands that ship with Jeeves. A user's command of the same name replaces one. Their summaries stand
 * here, and not in front matter, so that a plain start need not load a YAML reader.
 */
export const BUILT_IN_COMMANDS: readonly MarkdownCommand[] = [
  { name: "init", usage: "[WISHES]", summary: "Write or update this project's AGENTS.md", template: init.trim() },
  {
    name: "review",
    usage: "[WHAT]",
    summary: "Review the current changes, or those you name",
    template: review.trim(),
  },
];
