import { Markdown, type MarkdownTheme } from "@earendil-works/pi-tui";
import { harmless } from "../display/harmless.js";
import { COLOUR } from "../display/style.js";
import { highlight } from "./highlight.js";

const { bold, cyan, dim, italic, strike, underline } = COLOUR;
const THEME: MarkdownTheme = {
  heading: bold,
  link: underline,
  linkUrl: dim,
  code: cyan,
  codeBlock: String,
  codeBlockBorder: dim,
  codeBlockIndent: "",
  quote: italic,
  quoteBorder: dim,
  hr: dim,
  listBullet: (marker) => dim(marker.replace(/^[+*]/, "-").replace("[x]", "[✓]")),
  bold,
  italic,
  strikethrough: strike,
  underline,
  highlightCode: highlight,
};
/** A dollar sign is far more often a shell's than a formula's, and a list keeps the numbers that the model will cite. */
const OPTIONS = { renderLatex: false, preserveOrderedListMarkers: true };

/** Markdown would take the marks in `__init__.py` and `a*b*c` for emphasis, and drop them. */
const CODE_MARKS = /\b__[a-z\d]\w*__\b|(?<=[a-z\d])\*(?=[a-z\d])/gi;
/** Private-use characters stand in for them meanwhile. Unlike an escape, they do no harm inside code. */
const [UNDERSCORE, STAR] = ["\uF8F0", "\uF8F1"];

const REST_FACTOR = 8;

/** A reply's Markdown as it streams. Blocks that later text cannot change are handed over, and the rest stays live. */
export class Prose {
  private text = "";
  private last: { text: string; width: number; lines: string[]; restUntil: number } | undefined;

  /** Returns the Markdown that has become final. */
  add(text: string): string {
    const startsLine = this.text.endsWith("\n") || text.includes("\n");
    this.text += text;
    return startsLine ? this.take(settledLength(this.text)) : "";
  }

  take(length = this.text.length): string {
    const taken = this.text.slice(0, length);
    this.text = this.text.slice(length);
    if (taken) this.last = undefined;
    return taken;
  }

  /** A long block is drawn less often, so that most of the time is left for keys. The spinner's frames catch up. */
  render(width: number): string[] {
    const { text, last } = this;
    const start = performance.now();
    if (last?.width === width && (last.text === text || start < last.restUntil)) return last.lines;
    const lines = renderMarkdown(text, width);
    this.last = { text, width, lines, restUntil: start + (performance.now() - start) * REST_FACTOR };
    return lines;
  }
}

export function renderMarkdown(text: string, width: number): string[] {
  const source = harmless(text)
    .replace(/^\s*\n/, "")
    .replace(CODE_MARKS, (code) => code.replaceAll("_", UNDERSCORE).replaceAll("*", STAR));
  const lines = new Markdown(source.trimEnd(), 0, 0, THEME, undefined, OPTIONS).render(width);
  return lines.map((line) => line.replaceAll(UNDERSCORE, "_").replaceAll(STAR, "*").trimEnd());
}

/** Up to the last unindented line that follows a blank one, outside any code fence. */
function settledLength(text: string): number {
  let [settled, offset, fence, blank] = [0, 0, "", false];
  for (const line of text.split("\n")) {
    if (!fence && blank && /^\S/.test(line)) settled = offset;
    const [, marks = "", rest = ""] = /^\s*(`{3,}|~{3,})(.*)/.exec(line) ?? [];
    if (!fence) fence = marks;
    else if (marks.startsWith(fence) && !rest.trim()) fence = "";
    blank = !line.trim();
    offset += line.length + 1;
  }
  return settled;
}
