import { UsageError } from "../../src/errors.js";
import type { MarkdownFile } from "../../src/instructions/front-matter.js";
import { oneLine } from "../../src/text/shorten.js";
import { toTag } from "../../src/toolkit/catalog.js";

const LONGEST_DESCRIPTION = 1024;

/** A sub-agent as a Markdown file defines it. */
export interface AgentDefinition {
  name: string;
  description: string;
  role: string;
  /** As written, perhaps in Claude Code's names. Without the list, it has all of its parent's tools. */
  tools: string[] | undefined;
  disallowedTools: string[];
  maxSteps: number | undefined;
}

/** Reads a file such as those in .claude/agents. */
export function definitionOf(fileName: string, file: MarkdownFile): AgentDefinition {
  const role = file.body || file.description;
  if (!role) throw new UsageError("it has no text. Write the agent's role below its front matter.");
  const turns = file.text("maxTurns");
  if (!/^([1-9]\d*)?$/.test(turns)) throw new UsageError(`its maxTurns must be a whole number above 0, not ${turns}.`);
  return {
    name: toTag(file.text("name") || fileName),
    description: oneLine(file.description, LONGEST_DESCRIPTION),
    role,
    tools: file.list("tools"),
    disallowedTools: file.list("disallowedTools") ?? [],
    maxSteps: turns ? Number(turns) : undefined,
  };
}
