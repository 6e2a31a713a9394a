import type { View } from "../../../src/memory/view.js";
import type { AgentContext } from "../../../src/toolkit/tool.js";
import type { Content } from "../content/content.js";
import { type Page, pageOf, type Range } from "../content/page.js";
import type { Target } from "../paths/target.js";
import { counted, say } from "../words.js";
import { SeenFiles } from "./seen-files.js";

/** How a range of an open file looks in the prompt. A string for `content` says why the file cannot be shown. */
export function present(
  { name, key }: Omit<Target, "path">,
  range: Range,
  content: Content | string | undefined,
  context: AgentContext,
): Omit<View, "id" | "usedAt"> {
  const seen = new SeenFiles(context);
  if (content === undefined)
    return { title: `${name} (${say("gone")})`, text: "", shown: () => seen.record(key, undefined) };
  if (typeof content === "string") return { title: `${name} (${content})`, text: "" };
  const { text, image, digest, lines } = content;
  if (image) return { title: `${name} (${say("image", { digest: digest.slice(0, 4) })})`, text: "", image };
  // The same string at every step is quicker to compare, count and save than an equal one.
  const fits = range.start === 1 && range.end === undefined && text.length <= context.room;
  const page = fits ? { start: 1, end: lines.length, text, clipped: false } : pageOf(lines, range, context.room);
  const view = { title: `${name} (${extentOf(page, content)})`, text: page.text, firstLine: page.start };
  return isWhole(page, content) ? { ...view, shown: () => seen.record(key, text, digest) } : view;
}

export function isWhole({ start, end }: Page, { lines }: Content): boolean {
  return start === 1 && end === lines.length;
}

export function extentOf(page: Page, content: Content): string {
  const total = content.lines.length;
  if (isWhole(page, content)) return counted(total, "line");
  return page.end < page.start ? say("range-gone") : say("range", { start: page.start, end: page.end, total });
}
