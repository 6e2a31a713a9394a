import { readOptions } from "../programs/options.js";
import { wildcard } from "../rules/rules.js";
import type { Part } from "./command-line.js";
import { GIT_OPTIONS } from "./habits.js";
import { programName } from "./words.js";

const NAME = String.raw`\w[\w:./-]*`;

/** Starts of commands whose further arguments seldom change what kind of thing they do. */
const FAMILY = new RegExp(
  `^(?:${[
    "git (?:add|commit)",
    `(?:npm|pnpm|yarn|bun) (?:test|run ${NAME})`,
    "(?:npx )?(?:tsc|vitest|jest|mocha|eslint|prettier|biome)",
    "(?:cargo|go|dotnet) (?:build|check|clippy|fmt|test|vet)",
    "(?:uv run |python3? -m )?(?:pytest|unittest|mypy|ruff|black)",
    String.raw`(?:node|python3?) ${NAME}\.(?:py|[cm]?[jt]s)`,
    "mkdir|touch",
  ].join("|")})(?= |$)`,
);

/** The words that "always" would cover with any arguments. Without them, it covers only the very same command. */
export function familyOf({ source }: Part): string | undefined {
  return FAMILY.exec(source)?.[0];
}

/** A rule that allows is read narrowly: the part as written must fit it. A final ` *` also stands for nothing. */
export function allows(pattern: string, { source, written = source, words }: Part): boolean {
  // `timeout *` or `CI=1 *` must not let any program through.
  const namesProgram = pattern
    .replace(/:?\*.*/s, "")
    .split(" ")
    .includes(words[0]?.value ?? "*");
  return fits(pattern, source) || (namesProgram && fits(pattern, written));
}

/**
 * A rule that restricts is read widely: quotes, the program's folder and further arguments make no difference. It is
 * "maybe" when the rule's words all occur, but among others, or when unknown words could supply them.
 */
export function restricts(pattern: string, part: Part): "yes" | "maybe" | "no" {
  const [first = "", ...wanted] = pattern.replace(/ \*$/, "").split(/\s+/);
  const [path = "", ...given] = part.words.map(({ value }) => value ?? "…");
  const [name, program] = first.includes("/") ? [first, path] : [programName(first), programName(path)];
  const args = (program === "git" && readOptions(given, GIT_OPTIONS, true)?.operands) || given;
  const asWritten = [part.source, part.written ?? part.source].some((text) => fits(pattern, text));
  if (asWritten || wildcard([name, ...wanted, "*"].join(" "))([program, ...args, ""].join(" "))) return "yes";
  if (!wildcard(name)(program)) return "no";
  const occurs = (word: string): boolean =>
    /^-[a-zA-Z]+$/.test(word)
      ? [...word.slice(1)].every((letter) =>
          given.some((other) => /^-[a-zA-Z]+$/.test(other) && other.includes(letter)),
        )
      : given.some(wildcard(word));
  return wanted.every(occurs) || part.words.some(({ value }) => value === undefined) ? "maybe" : "no";
}

/** Whether the pattern occurs anywhere in a command, whatever the spaces around its operators. */
export function restrictsText(pattern: string, command: string): boolean {
  const spaced = (text: string): string => ` ${text.replace(/[|&;<>]+/g, " $& ").trim()} `.replace(/\s+/g, " ");
  return wildcard(`*${spaced(pattern.replace(/ \*$/, ""))}*`)(spaced(command));
}

function fits(pattern: string, text: string): boolean {
  return wildcard(pattern)(text) || (pattern.endsWith(" *") && wildcard(pattern.slice(0, -2))(text));
}
