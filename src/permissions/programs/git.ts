import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { Workspace } from "../../workspace/workspace.js";
import { reach } from "../paths/walk.js";
import { filesByHash, filesChanged, filesInPatch, filesSearched, gitFiles } from "./git-files.js";
import { has, type Options, readOptions, valuesOf } from "./options.js";
import type { Reading } from "./reading.js";

const PATCH = "-puW --patch --unified --word-diff --color-words --function-context --check --cc";
const SUMMARY = "-s --name-only --name-status --no-patch --numstat --quiet --raw --shortstat --stat --summary";
const LAYOUT = "-z --color --format --graph --no-color --oneline --pretty --relative --exit-code";
const SELECTION = `-#bimMRw -GLnS= --abbrev --abbrev-commit --after= --all --ancestry-path --author= --before= --branches
  --cached --committer= --date= --date-order --decorate --diff-filter= --find-renames --first-parent --follow
  --full-history --grep= --histogram --ignore-all-space --ignore-blank-lines --ignore-space-change --left-right
  --max-count= --merge-base --merges --no-decorate --no-ext-diff --no-merges --no-prefix --no-renames --patience
  --remotes --reverse --since= --skip= --staged --tags --topo-order --until=`;
const HISTORY = [PATCH, SUMMARY, LAYOUT, SELECTION].join(" ");

/** Subcommands whose operands are revisions and paths. */
const INSPECTING = new Map<string, [Reading["use"], string]>([
  ["blame", ["read", "-CelMnpsw -L= --porcelain --line-porcelain --date="]],
  ["check-ignore", ["list", "-nqv"]],
  ["describe", ["list", "--all --always --contains --tags --long --abbrev"]],
  ["diff", ["read", HISTORY]],
  ["log", ["read", HISTORY]],
  [
    "ls-files",
    ["list", "-cdimosuz --cached --deleted --modified --others --ignored --exclude-standard --error-unmatch"],
  ],
  ["ls-tree", ["list", "-dlrt --name-only --full-tree"]],
  ["merge-base", ["list", "--is-ancestor"]],
  ["rev-list", ["list", "-# -n= --all --count --left-right --max-count= --max-parents"]],
  [
    "rev-parse",
    ["list", "-q --abbrev-ref --git-dir --is-inside-work-tree --short --show-prefix --show-toplevel --verify"],
  ],
  ["shortlog", ["list", "-ens --all --no-merges --since="]],
  ["show", ["read", HISTORY]],
  ["show-ref", ["list", "--heads --tags"]],
  ["stash show", ["read", HISTORY]],
  ["status", ["list", "-bsz --branch --short --porcelain --ignored --untracked-files"]],
]);

const REF_FILTER = String.raw`--sort=\S+|--(contains|merged|no-merged|points-at)( \w\S*)?`;
/** Subcommands that change something when given a name, in the forms that only list. */
const LISTING = new RegExp(
  `^(${[
    `branch( (-[arv]+|--all|--show-current|${REF_FILTER}))*( --list( [\\w*]\\S*)*)?`,
    `tag( (${REF_FILTER}))*( (-l|--list)( ([\\w*]\\S*|--sort=\\S+))*)?`,
    "remote( -v| get-url \\w+)?",
    "(stash|worktree) list",
    "reflog( show)?( --oneline| -\\d+| -n \\d+)*",
    "status( -s| --short| --porcelain)? -u(no|all)",
    "config( --get)? (user\\.(name|email)|remote\\.\\w+\\.url)",
  ].join("|")})$`,
);

export function git(args: readonly string[], start: string): Reading | undefined {
  const global = readOptions(args, "-P --no-pager -C=", true);
  if (!global) return undefined;
  const cwd = valuesOf(global, "-C").reduce(reach, start);
  // `-U` never takes the next word as its value.
  const words = global.operands.map((word) => word.replace(/^-U(?=\d+$)/, "--unified="));
  const rest = words.slice(words[0] === "stash" ? 2 : 1);
  const subcommand = words.slice(0, words.length - rest.length).join(" ");
  const top = repositoryAt(new Workspace(cwd).root);
  // Ordinary files can make up a bare repository, whose config names programs for git to run. With no repository,
  // `git diff` compares whole folders.
  if (top === "bare" || (!top && subcommand === "diff")) return undefined;
  if (LISTING.test(words.join(" "))) return { use: "list", paths: [cwd] };
  if (subcommand === "grep") return gitGrep(rest, cwd);
  const [use, known] = INSPECTING.get(subcommand) ?? [];
  const options = known === undefined ? undefined : readOptions(rest, known);
  if (!use || !options) return undefined;
  const paths = [cwd, ...pathsIn([...options.operands, ...valuesOf(options, "-L")], cwd, top ?? cwd)];
  if (subcommand === "ls-files" && !has(options, "-s", "-u")) {
    return { use, paths, prints: gitFiles(["ls-files", "-z", ...rest], cwd, cwd) };
  }
  if (known !== HISTORY) return { use, paths };
  // To tell whether a submodule has changed, git would run there under that repository's own settings.
  if (subcommand === "diff" && printsNames(options) && !existsSync(join(top ?? cwd, ".gitmodules"))) {
    return { use, paths, prints: filesChanged(rest, cwd) };
  }
  // With -L, git shows the one file that is named.
  if (!showsPatch(subcommand, options) || has(options, "-L")) {
    return { use, paths, reaches: subcommand === "show" ? filesByHash(options.operands, cwd) : undefined };
  }
  const untracked = subcommand === "stash show" && has(options, "-u") ? ["--include-untracked"] : [];
  return {
    use,
    paths,
    reaches: filesInPatch(subcommand, [...untracked, ...selection(rest, options)], cwd, top ?? cwd),
  };
}

function printsNames(options: Options): boolean {
  const known = `-z --name-only --relative ${SELECTION}`;
  return has(options, "--name-only") && options.given.every(([name]) => readOptions([name], known));
}

function showsPatch(subcommand: string, options: Options): boolean {
  if (options.given.some(([name]) => readOptions([name], PATCH))) return true;
  return subcommand !== "log" && !options.given.some(([name]) => readOptions([name], SUMMARY));
}

/** The arguments that choose commits and files, without those that say how to show them. */
function selection(args: readonly string[], { given, counts, operands }: Options): string[] {
  const kept = given.filter(([name]) => readOptions([name], SELECTION));
  const flags = kept.flatMap(([name, value]) =>
    value === undefined ? name : name.startsWith("--") ? `${name}=${value}` : [name, value],
  );
  const paths = args.includes("--") ? args.slice(args.indexOf("--")) : [];
  return [...counts, ...flags, ...operands.slice(0, operands.length - Math.max(paths.length - 1, 0)), ...paths];
}

/** `HEAD:.env` and `-L1,9:.env` name a file after the colon. `:!.env` leaves one out. */
function pathsIn(words: readonly string[], cwd: string, top: string): string[] {
  return words
    .filter((word) => !/^:([!^]|\([\w,]*exclude)/.test(word))
    .flatMap((word) => {
      const name = word.slice(word.lastIndexOf(":") + 1);
      const fromTop = name !== word && !/^(\.\.?\/|$)/.test(name);
      return [reach(cwd, word), ...(name === word ? [] : [reach(cwd, name)]), ...(fromTop ? [reach(top, name)] : [])];
    });
}

function gitGrep(args: readonly string[], cwd: string): Reading | undefined {
  const options = readOptions(args, "-#cEFhHiIlLnoPvwW -ABCe= --cached --line-number --ignore-case --name-only");
  if (!options) return undefined;
  const places = options.operands.slice(has(options, "-e") ? 0 : 1);
  const separated = args.includes("--") ? Math.min(args.length - 1 - args.indexOf("--"), places.length) : 0;
  const where = [
    ...places.slice(0, places.length - separated),
    ...(separated ? ["--", ...places.slice(-separated)] : []),
  ];
  const reaches = filesSearched([...(has(options, "--cached") ? ["--cached"] : []), ...where], cwd);
  const prints = has(options, "-l", "-L", "--name-only") && !has(options, "-c") ? reaches : undefined;
  return { use: "read", paths: [cwd, ...pathsIn(places, cwd, cwd)], reaches, prints };
}

/** The top of the repository that holds `folder`. */
function repositoryAt(folder: string): string | "bare" | undefined {
  if (existsSync(join(folder, "HEAD"))) return "bare";
  if (existsSync(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? undefined : repositoryAt(dirname(folder));
}
