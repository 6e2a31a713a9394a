import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { Workspace } from "../../workspace/workspace.js";
import { readOptions, valuesOf } from "./options.js";
import type { Reading } from "./reading.js";

const HISTORY = `-#bmMpRsuwz -GLnS= --abbrev --abbrev-commit --after= --all --author= --before= --branches --cached --check
  --color --date= --decorate --diff-filter= --exit-code --first-parent --follow --format --graph --grep=
  --ignore-all-space --max-count= --merges --name-only --name-status --no-color --no-decorate --no-ext-diff --no-merges
  --no-patch --numstat --oneline --patch --pretty --quiet --reverse --shortstat --since= --skip= --staged --stat
  --summary --tags --unified --until= --word-diff`;

/** Subcommands whose operands are revisions and paths. */
const INSPECTING = new Map<string, [Reading["use"], string]>([
  ["blame", ["read", "-elpsw -L= --porcelain --date="]],
  ["describe", ["list", "--always --tags --long --abbrev"]],
  ["diff", ["read", HISTORY]],
  ["log", ["read", `${HISTORY} -i`]],
  ["ls-files", ["list", "-cdmosz --cached --deleted --modified --others --exclude-standard"]],
  ["ls-tree", ["list", "-dlrt --name-only"]],
  ["merge-base", ["list", "--is-ancestor"]],
  ["rev-list", ["list", "-# -n= --all --count --left-right --max-count="]],
  ["rev-parse", ["list", "-q --abbrev-ref --git-dir --is-inside-work-tree --short --show-toplevel --verify"]],
  ["shortlog", ["list", "-ens --all --no-merges"]],
  ["show", ["read", HISTORY]],
  ["status", ["list", "-bsz --branch --short --porcelain --ignored --untracked-files"]],
]);

/** Subcommands that change something when given a name, in the forms that only list. */
const LISTING =
  /^(branch( (-[arv]+|--all|--list|--show-current|--merged|--no-merged))*|tag( -l| --list)?|remote( -v)?|(stash|worktree) list|reflog( -\d+)?|status -u(no|all))$/;

export function git(args: readonly string[], cwd: string): Reading | undefined {
  const words = args[0] === "--no-pager" ? args.slice(1) : args;
  // `-U` never takes the next word as its value.
  const [subcommand = "", ...rest] = words.map((word) => word.replace(/^-U(?=\d+$)/, "--unified="));
  const repository = repositoryAt(new Workspace(cwd).root);
  // Ordinary files can make up a bare repository, whose config names programs for git to run. With no repository,
  // `git diff` compares whole folders.
  if (repository === "bare" || (repository === "none" && subcommand === "diff")) return undefined;
  if (LISTING.test(words.join(" "))) return { use: "list", paths: ["."] };
  if (subcommand === "grep") return gitGrep(rest);
  const [use, known] = INSPECTING.get(subcommand) ?? [];
  const options = known === undefined ? undefined : readOptions(rest, known);
  if (!use || !options) return undefined;
  // `HEAD:.env` and `-L1,9:.env` name a file after the colon.
  const named = [...options.operands, ...valuesOf(options, "-L")];
  return { use, paths: [".", ...named.flatMap((word) => [word, word.slice(word.lastIndexOf(":") + 1)])] };
}

function gitGrep(args: readonly string[]): Reading | undefined {
  const options = readOptions(args, "-cEFhiIlnPvw -ABCe=");
  if (!options) return undefined;
  const paths = options.operands.slice(valuesOf(options, "-e").length > 0 ? 0 : 1);
  // An operand may be a revision or a glob, and so narrow nothing.
  return { use: "search", paths: [".", ...paths], filter: ["--hidden", "--glob=!.git"] };
}

function repositoryAt(folder: string): "ordinary" | "bare" | "none" {
  if (existsSync(join(folder, "HEAD"))) return "bare";
  if (existsSync(join(folder, ".git"))) return "ordinary";
  return dirname(folder) === folder ? "none" : repositoryAt(dirname(folder));
}
