import type { Edit } from "./edit.js";

/** As grep, cat -n, compilers and other agents' viewers print them. */
const NUMBER = /^ *(\d+)(?: ?[|│]|[:\t→-]|(?= )|$)/;

/** The edit without the line numbers that were pasted into it. Undefined unless every old line has one, in sequence. */
export function withoutLineNumbers(edit: Edit, text: string): Edit | undefined {
  const lines = edit.old.trimEnd().split("\n");
  const numbers = lines.map((line) => Number(NUMBER.exec(line)?.[1]));
  if (!numbers.every((number, index) => number - index === numbers[0])) return undefined;

  const prefix = hasGap(
    lines.map((line) => line.replace(NUMBER, "")),
    text,
  )
    ? new RegExp(`${NUMBER.source} ?`)
    : NUMBER;
  // New lines that have no number stay as they are, even if they start with a figure of their own.
  const separator = NUMBER.exec(lines[0] ?? "")?.[0].replace(/^ *\d+/, "");
  const isNumbered = (line: string): boolean => NUMBER.exec(line)?.[0].replace(/^ *\d+/, "") === separator;
  const next = edit.next.split("\n");
  const numbered = next.some((line) => isNumbered(line) && numbers.includes(Number.parseInt(line, 10)));
  return {
    ...edit,
    old: edit.old
      .split("\n")
      .map((line) => line.replace(prefix, ""))
      .join("\n"),
    next: next.map((line) => (numbered && isNumbered(line) ? line.replace(prefix, "") : line)).join("\n"),
    wholeLines: true,
  };
}

/** Whether a space stands between each number and its line. Indentation is seldom an odd number of spaces. */
function hasGap(lines: readonly string[], text: string): boolean {
  if (`\n${text}`.includes(`\n${lines.join("\n")}`)) return false;
  const least = lines.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/[^ ]/)) : least), Infinity);
  return least % 2 === 1;
}
