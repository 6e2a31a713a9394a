import { harmless } from "./harmless.js";
import type { Style } from "./style.js";

/** A unified diff, whole, with its file headers. */
export function paintDiff(diff: string, style: Style): string[] {
  const colours = { "+": style.green, "-": style.red, "@": style.cyan, " ": String, header: style.bold };
  return classify(diff).map(({ kind, text }) => colours[kind](text));
}

/** One file's diff with line numbers in place of headers. A diff without hunks, as of a binary file, is kept as it is. */
export function numberedDiff(diff: string, style: Style): string[] {
  const lines = classify(diff);
  const first = lines.findIndex(({ kind }) => kind === "@");
  if (first < 0) return lines.map(({ text }) => style.dim(text));
  const digits = String(lines.reduce((most, { number }) => Math.max(most, number ?? 0), 0)).length;
  const colours = { "+": style.green, "-": style.red, " ": style.dim, header: style.dim };
  return lines.slice(first + 1).map(({ kind, text, number }) => {
    if (kind === "@") return style.dim("⋮".padStart(digits));
    const spaced = kind === "header" ? text : `${text.slice(0, 1)} ${text.slice(1)}`;
    return `${style.dim(String(number ?? "").padStart(digits))} ${colours[kind](spaced)}`;
  });
}

interface DiffLine {
  kind: "+" | "-" | " " | "@" | "header";
  text: string;
  number?: number;
}

/** Counts through each hunk, since a removed line that starts with `--` looks just like a header. */
function classify(diff: string): DiffLine[] {
  let [before, after, left] = [0, 0, 0];
  return harmless(diff.replace(/\n$/, ""))
    .split("\n")
    .map((text): DiffLine => {
      const hunk = /^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/.exec(text);
      if (hunk) {
        [before, after, left] = [Number(hunk[1]), Number(hunk[3]), Number(hunk[2] ?? 1) + Number(hunk[4] ?? 1)];
        return { kind: "@", text };
      }
      const kind = text[0];
      if (left <= 0 || (kind !== "+" && kind !== "-" && kind !== " ")) return { kind: "header", text };
      left -= kind === " " ? 2 : 1;
      if (kind === " ") before++;
      return { kind, text, number: kind === "-" ? before++ : after++ };
    });
}
