import { basename, dirname } from "node:path";
import { UsageError } from "../../src/errors.js";
import { MarkdownFile } from "../../src/instructions/front-matter.js";
import { ignoredFieldsWarning } from "../../src/instructions/ignored-fields.js";
import { cutMiddle, oneLine } from "../../src/text/shorten.js";
import { toTag } from "../../src/toolkit/catalog.js";
import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import { type MarkdownCommand, markdownCommand } from "./command.js";
import { say } from "./words.js";

const LONGEST_DESCRIPTION = 1024;

/** A SKILL.md as an entry for the model to load, and as a command for the user. Its front matter may rule either out. */
export function skillOf(
  path: string,
  file: MarkdownFile,
): { name: string; entry?: ToolEntry; command?: MarkdownCommand } {
  if (!file.description) throw new UsageError("it has no text. Write what the skill is for, and its steps.");
  const folder = dirname(path);
  const name = file.text("name") || basename(folder);
  const guide = (text: string): string =>
    say("skill", { folder, text: text.split(/\$\{CLAUDE_SKILL_DIR\}/).join(folder) });
  const command = markdownCommand(name, file, guide(file.body));
  // The model must not be able to change its own permissions, so the two lists hold only for the user's /NAME.
  const ignored = [...(command.ignoredFields ?? []), ...file.given(["allowed-tools", "disallowed-tools"])];
  const entry: ToolEntry = {
    name: toTag(name),
    summary: oneLine(file.description, LONGEST_DESCRIPTION),
    effect: "none",
    group: "skills",
    async load({ room, agent }) {
      if (ignored.length > 0) {
        agent.emit({
          type: "notice",
          level: "warning",
          text: ignoredFieldsWarning(`the loaded skill ${name}`, ignored),
        });
      }
      const { body } = await MarkdownFile.read(path);
      return {
        tools: [],
        guide: guide(cutMiddle(body, room, (count) => say("file_cut", { count, name: basename(path) }))),
      };
    },
  };
  return {
    name,
    entry: file.flag("disable-model-invocation") ? undefined : entry,
    command: file.flag("user-invocable") === false ? undefined : command,
  };
}
