import { stripVTControlCharacters } from "node:util";
import * as z from "zod";
import { ToolError } from "../../src/errors.js";
import { oneLine } from "../../src/text/shorten.js";
import { Tool, type ToolContext } from "../../src/toolkit/tool.js";
import { page } from "./page.js";
import { Programs } from "./programs/programs.js";
import { say } from "./words.js";

/** Without a slash or a leading dash, `man` can take it neither for a file nor for an option. */
const PAGE = /^([\w[][\w.:+@-]*)(?:\((\d\w*)\))?$/;
const VOLUME = /^\d\w*$/;
const PLAIN = { MANWIDTH: "120", MANPAGER: "cat", PAGER: "cat", MANOPT: "--no-hyphenation --no-justification" };

const parameters = z.object({
  name: z.string().min(1),
  section: z.array(z.coerce.string()).default([]),
  query: z.string().optional(),
  offset: z.number().int().min(0).default(0),
});
type Arguments = z.infer<typeof parameters>;

export class ManPageTool extends Tool<Arguments> {
  readonly stopToken = "</man_page>";
  override readonly effect = "read";
  override readonly parameters = parameters;

  get systemDescription(): string {
    return say("man_page");
  }

  async execute({ name, section, query, offset }: Arguments, context: ToolContext): Promise<string> {
    const text = await readManual(
      name,
      section.find((word) => VOLUME.test(word)),
      context,
    );
    const sections = text.split(/^(?=\S)/m).filter((part) => part.trim().includes("\n"));
    const headings = sections.map(headingOf).join(", ");
    const wanted = section.filter((word) => !VOLUME.test(word));
    const chosen = wanted.flatMap((word) => {
      const found = sections.filter((part) => headingOf(part).toUpperCase().includes(word.toUpperCase()));
      if (found.length === 0) throw new ToolError(say("no-heading", { name, heading: word, headings }));
      return found;
    });
    const whole = (wanted.length > 0 ? [...new Set(chosen)] : sections).join("").trim() || text;
    const shown = query ? paragraphsWith(query, whole) : whole;
    if (!shown) return say("no-paragraph", { name, query: oneLine(query ?? "", 80), headings });
    const title = say("manual", { name, headings: oneLine(headings, 800) });
    return `${title}\n${page(shown, offset, context.room - title.length)}`;
  }
}

async function readManual(name: string, volume: string | undefined, context: ToolContext): Promise<string> {
  const [, topic, number = volume] = PAGE.exec(name.replace(/(?<=\w) +(?=\w)/g, "-")) ?? [];
  if (!topic) throw new ToolError(say("bad-manual", { name: oneLine(name, 80) }));
  const { output, errors, exitCode } = await Programs.during(context, (programs) =>
    programs.ask(["man", ...(number ? [number] : []), topic], PLAIN),
  );
  if (exitCode !== 0 || !output.trim()) throw new ToolError(say("no-manual", { name, reason: oneLine(errors, 200) }));
  // Some systems still make bold and underline by striking a character twice.
  return stripVTControlCharacters(output.replace(/.[\b]/g, "")).replace(/^ {7}/gm, " ");
}

function headingOf(section: string): string {
  return section.slice(0, section.indexOf("\n")).trim();
}

function paragraphsWith(query: string, text: string): string {
  const paragraphs = text.split(/\n{2,}/);
  return paragraphs.filter((paragraph) => paragraph.toLowerCase().includes(query.toLowerCase())).join("\n\n");
}
