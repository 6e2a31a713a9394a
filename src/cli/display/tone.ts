import { numberedDiff, paintDiff } from "./diff.js";
import { harmless, verbatim } from "./harmless.js";
import type { Style } from "./style.js";

/** `diff` may span files and keeps its headers; `change` is one file's diff; `code` is shown with every space. */
export type Tone = "plain" | "dim" | "title" | "warning" | "error" | "code" | "command" | "diff" | "change";

/** Any text as lines that are safe to write to a terminal. */
export function toned(text: string, tone: Tone, style: Style): string[] {
  if (tone === "diff") return paintDiff(text, style);
  if (tone === "change") return numberedDiff(text, style);
  if (tone === "command") return style.cyan(verbatim(text)).split("\n");
  const paints = { plain: String, code: String, dim: style.dim, title: style.bold, warning: style.yellow };
  return (tone === "error" ? style.red : paints[tone])(harmless(text)).split("\n");
}
