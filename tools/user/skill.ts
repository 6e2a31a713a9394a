import { basename, dirname } from "node:path";
import { cutMiddle, oneLine } from "../../src/text/shorten.js";
import { toTag } from "../../src/toolkit/catalog.js";
import type { ToolEntry } from "../../src/toolkit/tool-entry.js";
import { readText } from "../../src/workspace/text-file.js";
import { say } from "./words.js";

const LONGEST_DESCRIPTION = 1024;
const FRONT_MATTER = /^---[ \t]*\n(.*?)^---[ \t]*$/ms;

/** A SKILL.md as an entry: its description until it is loaded, and then its text as a guide. */
export function skillEntry(path: string, text: string): ToolEntry {
  const folder = dirname(path);
  const { head, body } = partsOf(text);
  const description = oneLine(field(head, "description") || (/\w.*/.exec(body)?.[0] ?? ""), LONGEST_DESCRIPTION);
  return {
    name: toTag(field(head, "name") || basename(folder)),
    summary: description,
    effect: "none",
    group: "skills",
    async load({ room }) {
      const { body } = partsOf(readText(path));
      const text = cutMiddle(body, room, (count) => say("skill_cut", { count }));
      return { tools: [], guide: say("skill", { folder, text }) };
    },
  };
}

function partsOf(written: string): { head: string; body: string } {
  const text = written.trimStart().replaceAll("\r\n", "\n");
  const [whole = "", head = ""] = (text.startsWith("---") && FRONT_MATTER.exec(text)) || [];
  return { head, body: text.slice(whole.length).trim() };
}

/**
 * A text field of the front matter: plain, quoted or a block. A YAML parser would slow every start, and would refuse
 * the unquoted colons that many descriptions have.
 */
function field(head: string, key: string): string {
  const value = new RegExp(`^${key}:(.*(?:\\n(?:[ \\t].*|$))*)`, "m").exec(head)?.[1] ?? "";
  const flat = value
    .replace(/^\s*[>|][+-]?\s*\n/, "")
    .replace(/\s+/g, " ")
    .trim();
  if (/^".*"$/.test(flat)) return flat.slice(1, -1).replace(/\\(["\\])/g, "$1");
  return /^'.*'$/.test(flat) ? flat.slice(1, -1).replaceAll("''", "'") : flat;
}
