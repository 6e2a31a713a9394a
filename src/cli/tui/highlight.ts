import { createRequire } from "node:module";
import { COLOUR, type Paint } from "../display/style.js";

/** The part of highlight.js in use. Its own types would bring the DOM's into the whole project. */
interface Highlighter {
  getLanguage(name: string): unknown;
  highlight(code: string, options: { language: string; ignoreIllegals: boolean }): { value: string };
}

const { blue, cyan, dim, green, magenta, red, yellow } = COLOUR;
const SCOPES: Record<string, Paint> = {
  keyword: magenta,
  literal: yellow,
  number: yellow,
  string: green,
  regexp: green,
  addition: green,
  deletion: red,
  comment: dim,
  meta: dim,
  title: blue,
  section: blue,
  name: blue,
  attr: cyan,
  type: cyan,
  built_in: cyan,
};
const ENTITIES: Record<string, string> = { "&lt;": "<", "&gt;": ">", "&amp;": "&", "&quot;": '"', "&#x27;": "'" };
const LONGEST = 50_000;

/** The lines of a code block, coloured if its language is known. */
export function highlight(code: string, language = ""): string[] {
  if (!language || code.length > LONGEST) return code.split("\n");
  // Painting is synchronous, and most sessions show no code block: so `require`, and only now.
  const highlighter: Highlighter = createRequire(import.meta.url)("highlight.js/lib/common");
  if (!highlighter.getLanguage(language)) return code.split("\n");
  const scopes: (Paint | undefined)[] = [];
  const html = highlighter.highlight(code, { language, ignoreIllegals: true }).value;
  const painted = html.replace(/<span class="(?:hljs-)?(\w+)[^>]*>|<\/span>|[^<]+/g, (token, scope?: string) => {
    if (scope) scopes.push(SCOPES[scope]);
    else if (token === "</span>") scopes.pop();
    else return (scopes.findLast(Boolean) ?? String)(token.replace(/&[^;]+;/g, (name) => ENTITIES[name] ?? name));
    return "";
  });
  return painted.split("\n");
}
