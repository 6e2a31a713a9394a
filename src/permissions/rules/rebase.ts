import { isPathRule, parseRule, whyNotARule } from "./rules.js";

/** The tools and groups whose rules take a path. */
const TAKES_PATHS =
  /^(files|search|(read|set|edit|delete)_file|list_files|search_in_files|find_like|outline|edit_\w+)$/;

/** A project's list entry, rewritten to mean the same from its subfolder `down`, such as `packages/web`. */
export function rebaseRule(entry: string, down: string, restricts: boolean): string[] {
  if (whyNotARule(entry)) return [entry];
  const rules = parseRule(entry, restricts);
  if (!rules.every((rule) => isPathRule(rule) || (rule.pattern && TAKES_PATHS.test(rule.name)))) return [entry];
  const paths = rules.map(({ pattern = "" }) => rebasePath(pattern, down, restricts));
  const same = rules.every(({ pattern }, index) => pattern === paths[index]);
  return same ? [entry] : rules.map(({ name }, index) => `${name}(${paths[index]})`);
}

export function rebasePath(pattern: string, down: string, restricts: boolean): string {
  const anywhere = restricts && /^(?!\.\.?\/?$)(\*\*\/|[^/]+\/?$)/.test(pattern);
  // A start such as `!` or `$HOME/` is a mistake, which must stay as written for the start to name it.
  if (anywhere || /^(\/|~(\/|$)|[a-zA-Z]:|!(?!\()|\$\{?[A-Z_]+\}?\/)/.test(pattern)) return pattern;
  const path = pattern.replace(/^\.\//, "");
  // This one also holds in a sub-agent's copy of the subfolder.
  if (path.startsWith(`${down}/`)) return `.${path.slice(down.length)}`;
  return `${down.replace(/[^/]+/g, "..")}/${path}`;
}
