import { Marked } from "@earendil-works/pi-tui";
import { fenced } from "../../text/fence.js";
import { harmless, harmlessLine } from "../display/harmless.js";

/** HTML can close the quotation or hide what follows, a definition holds for the whole document, and an image is fetched. */
const ESCAPING_TOKENS = new Set(["html", "def", "image"]);
/** The parser takes more than linear time on some texts. */
const LONGEST_PARSED = 50_000;

/** Prose keeps its Markdown inside a block quote, which ends whatever it leaves open. Any that would not stay is fenced. */
export function quotation(text: string): string {
  const safe = harmless(text)
    .replace(/^\s*\n/, "")
    .trimEnd();
  if (!safe) return "";
  const quoted = safe.replace(/^/gm, "> ").replace(/^> $/gm, ">");
  return staysInside(quoted) ? quoted : fenced(safe);
}

export function codeBlock(text: string): string {
  return fenced(harmless(text));
}

export function codeSpan(text: string): string {
  const safe = harmlessLine(text) || " ";
  const longest = (safe.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const [mark, padding] = ["`".repeat(longest + 1), longest > 0 ? " " : ""];
  return mark + padding + safe + padding + mark;
}

function staysInside(markdown: string): boolean {
  if (!/<|!\[|\]:/.test(markdown)) return true;
  // A footnote is not CommonMark, but GitHub moves it to the end of the document.
  if (markdown.length > LONGEST_PARSED || /^[>\s]*\[\^/m.test(markdown)) return false;
  const marked = new Marked();
  let stays = true;
  try {
    marked.walkTokens(marked.lexer(markdown), ({ type }) => {
      stays &&= !ESCAPING_TOKENS.has(type);
    });
    return stays;
  } catch {
    // It is nested too deeply.
    return false;
  }
}
