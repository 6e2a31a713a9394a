import { UsageError } from "../../src/errors.js";
import type { MarkdownFile } from "../../src/instructions/front-matter.js";
import { parseRule } from "../../src/permissions/rules/rules.js";
import { oneLine } from "../../src/text/shorten.js";
import { toTag } from "../../src/toolkit/catalog.js";

const LONGEST_DESCRIPTION = 1024;
/** Fields that other agents act on. */
const IGNORED_FIELDS = ["model", "effort", "skills", "mcpServers", "hooks", "memory", "isolation"];

/** A sub-agent as a Markdown file defines it. */
export interface AgentDefinition {
  name: string;
  description: string;
  role: string;
  /** As written, perhaps in Claude Code's names. Without the list, it has all of its parent's tools. */
  tools: string[] | undefined;
  disallowedTools: string[];
  maxSteps: number | undefined;
  readOnly: boolean;
  ignoredFields: string[];
}

/** Reads a file such as those in .claude/agents. */
export function definitionOf(fileName: string, file: MarkdownFile): AgentDefinition {
  const role = file.body || file.description;
  if (!role) throw new UsageError("it has no text. Write the agent's role below its front matter.");
  const turns = file.text("maxTurns");
  if (!/^([1-9]\d*)?$/.test(turns)) throw new UsageError(`its maxTurns must be a whole number above 0, not ${turns}.`);
  const [tools, disallowedTools = []] = [file.rules("tools"), file.rules("disallowedTools")];
  for (const rule of [...(tools ?? []), ...disallowedTools]) parseRule(rule);
  // No other mode can hold, since a child may never do more than its parent.
  const mode = file.text("permissionMode") || "default";
  return {
    name: toTag(file.text("name") || fileName),
    description: oneLine(file.description, LONGEST_DESCRIPTION),
    role,
    tools,
    disallowedTools,
    readOnly: mode === "plan",
    ignoredFields: [...file.given(IGNORED_FIELDS), ...(["default", "plan"].includes(mode) ? [] : ["permissionMode"])],
    maxSteps: turns ? Number(turns) : undefined,
  };
}
