import { structuredPatch } from "diff";
import { fenced } from "../text/fence.js";
import { withLineNumbers } from "../text/line-numbers.js";
import { oneLine } from "../text/shorten.js";
import { wording } from "../text/wording.js";
import type { Memory } from "./memory.js";
import type { View } from "./view.js";

/** Below this many characters, showing a view again costs little and spares the model from applying a diff. */
const SMALL_VIEW = 200;
const LONGEST_DIFF_IN_LINES = 400;

/** Says what was opened, changed or closed since the model last saw the views. Empty when nothing was. */
export function describeChanges(shown: Memory["shown"], views: readonly View[]): string {
  const open = new Set(views.map((view) => view.id));
  const closed = Object.entries(shown).filter(([id]) => !open.has(id));
  return [
    ...closed.map(([, { title }]) => `## ${wording("closed", { title })}\n\n`),
    ...views.map((view) => describeChange(shown[view.id], view)),
  ].join("");
}

export function renderView(
  view: View,
  heading: "opened" | "replaced" = "opened",
  cut = (text: string) => text,
): string {
  const text = cut(view.firstLine === undefined ? view.text : withLineNumbers(view.text, view.firstLine));
  return `## ${wording(heading, { title: titleOf(view) })}\n${text && `${fenced(text)}\n`}\n`;
}

export function asShown(views: readonly View[]): Memory["shown"] {
  return Object.fromEntries(views.map((view) => [view.id, { title: titleOf(view), text: view.text }]));
}

export function titleOf(view: View): string {
  return oneLine(view.title, 300);
}

function describeChange(before: Memory["shown"][string] | undefined, view: View): string {
  const title = titleOf(view);
  if (!before) return renderView(view);
  if (before.text === view.text) {
    return before.title === title ? "" : `## ${wording("retitled", { before: before.title, title })}\n\n`;
  }
  const diff = view.text.length > SMALL_VIEW ? diffOf(before.text, view) : undefined;
  if (diff === undefined || diff.length > view.text.length / 2) return renderView(view, "replaced");
  return `## ${wording("changed", { title })}\n${fenced(diff)}\n\n`;
}

function diffOf(before: string, { text, firstLine = 1, close }: View): string | undefined {
  // A pinned view is a list, whose lines need no neighbours to be found.
  const context = close ? 1 : 0;
  const patch = structuredPatch("", "", before, text, "", "", { context, maxEditLength: LONGEST_DIFF_IN_LINES });
  const lines = patch?.hunks.flatMap(({ oldStart, newStart, oldLines, newLines, lines }) => {
    const shift = newStart + newLines - oldStart - oldLines;
    const moved = shift === 0 || !close ? "" : ` ${wording("lines_moved", { shift: shift > 0 ? `+${shift}` : shift })}`;
    return [`@@ line ${newStart + firstLine - 1}${moved}`, ...lines.filter((line) => line[0] !== "\\")];
  });
  return lines?.join("\n");
}
