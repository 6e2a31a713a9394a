import markdown from "../../prompts/tools/files.md";
import { phrases } from "../../src/text/phrases.js";

export const say = phrases(markdown);

/** As in "1 line" and "2 lines". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count} ${count === 1 ? noun : plural}`;
}

/** A path that cannot be taken for two, or for the text around it. */
export function pathText(path: string): string {
  return /\p{Cc}|^\s|\s$/u.test(path) ? JSON.stringify(path) : path;
}
