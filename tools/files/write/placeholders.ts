import { ToolError } from "../../../src/errors.js";
import { oneLine } from "../../../src/text/shorten.js";
import { diffLines, splitLines } from "../../../src/workspace/line-diff.js";
import { say } from "../words.js";

/** A comment that comes with a smaller loss than this is taken at its word. */
const LEAST_LOST_LINES = 8;
const LONGEST_PLACEHOLDER = 200;

const COMMENT = /^\s*(\/\/|\/\*|\{\s*\/\*|#|--|<!--|;|%|'|\*|\(|\[|\.\.\.|…|REM\b)/i;
const STANDS_FOR_TEXT = [
  /\b(rest|remainder) (of (the |this |your )?(\w+ )?(file|code|class|function|method|module|component|content|implementation|config|test|document|import)|\W*(unchanged|omitted|the same|as before))/i,
  /\b(existing|previous|original|remaining|other|rest|everything else|code)\b.*\b(unchanged|omitted|the same|as before|as is|goes? here|stays?|remains?)\b/i,
  /(\.\.\.|…).*\b(existing|previous|original|remaining|other|rest|unchanged|same)\b/i,
  /\b(existing|previous|original|remaining|rest|unchanged)\b.*(\.\.\.|…)/i,
  /\b(same as before|omitted for brevity|keep (the )?existing)\b/i,
  /^\W*(unchanged|no changes?( below| here)?)\W*$/i,
];

/** Models shorten a file with a comment such as "rest unchanged". Written as given, it would erase the rest. */
export function refusePlaceholders(before: string, after: string): void {
  const [old, next] = [splitLines(before), splitLines(after)];
  const known = new Set(old);
  const index = next.findIndex((line) => !known.has(line) && isPlaceholder(line));
  if (index < 0) return;
  const lostThere = diffLines(old, next)
    .filter(({ newStart, newEnd }) => next.slice(newStart, newEnd).some(isPlaceholder))
    .reduce((sum, hunk) => sum + hunk.oldEnd - hunk.oldStart - (hunk.newEnd - hunk.newStart), 0);
  const lost = Math.max(lostThere, next.length < old.length * 0.7 ? old.length - next.length : 0);
  if (lost < LEAST_LOST_LINES) return;
  throw new ToolError(say("placeholder", { comment: oneLine(next[index] ?? "", 80), lost }));
}

function isPlaceholder(line: string): boolean {
  return line.length <= LONGEST_PLACEHOLDER && COMMENT.test(line) && STANDS_FOR_TEXT.some((form) => form.test(line));
}
