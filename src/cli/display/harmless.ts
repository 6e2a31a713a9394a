import { stripVTControlCharacters } from "node:util";

/** Controls other than tab and newline, and the invisible characters that reorder or hide text. */
const UNSAFE = /(?![\t\n])[\p{Cc}\u200B\u2028\u2029\u202A-\u202E\u2060\u2066-\u2069]/gu;

/** Text from a model, a file or a command, made unable to move the cursor, restyle or hide anything. */
export function harmless(text: string): string {
  return verbatim(text.replaceAll("\r\n", "\n"));
}

/** Like `harmless`, with even a line's final carriage return shown: in a command it changes the meaning. */
export function verbatim(text: string): string {
  return text.replace(UNSAFE, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x20 ? String.fromCharCode(0x2400 + code) : `<U+${hex(code).toUpperCase()}>`;
  });
}

/** The same, on one line. */
export function harmlessLine(text: string): string {
  return harmless(text.trim()).replace(/\s*[\n\t]\s*/g, " ");
}

/** A command's output without its colours, and with each progress bar at its last state. */
export function outputLines(output: string): string[] {
  return stripVTControlCharacters(output)
    .split("\n")
    .map((line) => harmless(line.split("\r").findLast(Boolean) ?? ""));
}

/** JSON that parses to the same value and is safe to show: `JSON.stringify` leaves C1 controls as they are. */
export function harmlessJson(value: unknown): string {
  return JSON.stringify(value).replace(UNSAFE, (character) => `\\u${hex(character.charCodeAt(0))}`);
}

function hex(code: number): string {
  return code.toString(16).padStart(4, "0");
}
