import { existsSync } from "node:fs";
import { join, sep } from "node:path";
import { didYouMean } from "../../text/nearest.js";
import type { ToolIdentity } from "../gate.js";
import { domainIn } from "./sites.js";

/** Tools whose patterns are compared with a whole sentence, such as "run python code". */
const DESCRIBED_IN_WORDS = /^(run_code|web_search)$/;

/** Why the pattern of a `read` or `write` rule can match nothing in the project at `root`. */
export function pathFault(name: string, pattern: string, root: string): string | undefined {
  const instead = (path: string): string => didYouMean(`${name}(${path})`);
  // Any of these can be part of a real name.
  if (existsSync(join(root, pattern)) && !pattern.startsWith("/")) return undefined;
  if (/^(\*\*\/)?!(?!\()/.test(pattern)) return "a rule cannot make an exception with !. Name what it should cover.";
  if (/^(\*\*\/)?(\$\w+|\$\{\w+\}|%\w+%)[\\/]/.test(pattern))
    return "variables are not expanded. Use ~ for your home folder.";
  if (/,( |[^,]*[.*/])|[.*]\w+ +[.*]/.test(pattern.replace(/\{.*\}/, "")))
    return "it takes one path. Write a rule for each, or use {a,b}.";
  if (sep === "/" && /\\\w/.test(pattern))
    return `folders are separated by /.${instead(pattern.replaceAll("\\", "/"))}`;
  const top = /^\/([^/]+)/.exec(pattern)?.[1];
  if (top && !existsSync(`/${top}`) && existsSync(join(root, top)))
    return `it starts at the system's root, where there is no ${top}.${instead(`.${pattern}`)}`;
  return undefined;
}

/** Why a pattern can match no call of `tools`, which are those that the rule's name covers. */
export function patternFault(
  name: string,
  pattern: string,
  tools: readonly ToolIdentity[],
  restricts: boolean,
): string | undefined {
  if (tools.every((tool) => tool.name === "web_fetch")) return addressFault(name, pattern);
  if (domainIn(pattern) !== undefined) {
    return tools.some(({ group }) => group === "web") ? undefined : "only web_fetch takes a domain.";
  }
  if (tools.every((tool) => tool.name === "terminal")) return commandFault(name, pattern, restricts);
  const isOneWord = !/[\s*]/.test(pattern);
  const takesNone = (tool: ToolIdentity): boolean =>
    tool.effect === "none" ||
    /^(agents|skills|memory)$/.test(tool.group ?? "") ||
    (isOneWord && (tool.group === "mcp" || DESCRIBED_IN_WORDS.test(tool.name)));
  return tools.every(takesNone) ? `${name} takes no pattern.${didYouMean(name)}` : undefined;
}

function addressFault(name: string, pattern: string): string | undefined {
  const domain = domainIn(pattern);
  if (domain === undefined ? /^(\*|http)/.test(pattern) : /^[^\s/]+$/.test(domain)) return undefined;
  const host = (domain ?? pattern).replace(/^\w+:\/\//, "").replace(/\/.*/, "");
  return `it fits no address.${didYouMean(`${name}(domain:${host})`)}`;
}

function commandFault(name: string, pattern: string, restricts: boolean): string | undefined {
  const instead = (command: string): string => didYouMean(`${name}(${command})`);
  if (/^\w+:\*\s/.test(pattern)) return `:* counts only at the end.${instead(pattern.replace(":*", " *"))}`;
  if (pattern.startsWith("^"))
    return `it is not a regular expression.${instead(pattern.replace(/^\^|\$$/g, "").replaceAll(".*", "*"))}`;
  if (restricts) return undefined;
  if (pattern.includes("\u00a0")) return `it holds a no-break space.${instead(pattern.replaceAll("\u00a0", " "))}`;
  const joinsPrograms = /&&|\||(?<!\\);/.test(pattern.replace(/"[^"]*"|'[^']*'/g, ""));
  return joinsPrograms && /[ :]\*$/.test(pattern)
    ? "each program in a command is judged by itself. Write a rule for each."
    : undefined;
}
