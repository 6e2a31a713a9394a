import markdown from "../../prompts/hooks.md";
import { fenced } from "../text/fence.js";
import { phrases } from "../text/phrases.js";
import { cutMiddle } from "../text/shorten.js";

const LONGEST_TEXT = 10_000;

export const say = phrases(markdown);

/** What hooks printed, cut for a prompt that has this much room for a result. */
export function fitted(texts: readonly string[], room: number): string {
  return cutMiddle(texts.join("\n"), Math.min(LONGEST_TEXT, room / 2), (count) => say("cut", { count }));
}

export function quoted(texts: readonly string[], room: number): string {
  return fenced(fitted(texts, room));
}
