import { wording } from "../text/wording.js";
import { tagged } from "./record/entry.js";

/** The request in force. */
export interface Directive {
  current: string;
  /** Messages that the user sent while it was under way. */
  additions: string[];
  /** The day it was made, as YYYY-MM-DD. */
  date?: string;
}

/** The status is never cached, so a longer directive is pointed to instead. */
const LONGEST_REPEATED = 300;

export function renderDirective({ current, additions }: Directive): string {
  const added = additions.map((text) => `${wording("addition")}:\n${asDirective(text)}`);
  return `${[wording("directive"), asDirective(current), ...added].join("\n")}\n\n`;
}

/** For a prompt that holds the request further up. */
export function directiveInBrief(directive: Directive): string {
  const { current, additions } = directive;
  const length = additions.reduce((sum, text) => sum + text.length, current.length);
  if (length <= LONGEST_REPEATED) return renderDirective(directive);
  return `${wording(additions.length > 0 ? "directive_with_additions" : "directive_above")}\n`;
}

function asDirective(text: string): string {
  return tagged("prime_directive", `\n${text}\n`);
}
