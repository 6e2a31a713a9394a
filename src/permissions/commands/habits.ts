import type { FolderReach } from "../paths/path-rules.js";
import { readOptions } from "../programs/options.js";
import type { Part } from "./command-line.js";
import { programName } from "./words.js";

export const GIT_OPTIONS = "-pP -cC= --no-pager --paginate --bare --git-dir= --work-tree= --no-optional-locks";

/** What they write is known from their operands, and they open nothing else. */
const OPENS_NOTHING = /^(rm|rmdir|unlink|mkdir|touch|tee|chmod|chown|chgrp|cd|pushd|echo|printf|ls)$/;
/** They write nothing but their known targets. */
const ONLY_READS = /^(cp|install|dd|g(un)?zip|b(un)?zip2|(un)?xz|cat|head|tail|[ef]?grep|ag|ack|diff)$/;
/** The command that these run is judged by itself. */
const WRAPS = /^(sudo|doas|env|nice|nohup|timeout|stdbuf|setsid)$/;
const RUNS_TESTS =
  /^((npx|uv run|python3? -m) )?(pytest|unittest|vitest|jest|mocha|mypy|tsc)( |$)|^(npm|pnpm|yarn|bun|go|cargo) (test|vet|check)( |$)/;
/** Given `.`, they act on every file under it. */
const TAKES_TREES = /^(cp|scp|rsync|tar|zip|7z|cpio|diff|find|rimraf|trash|trash-put|git)$/;
const SEARCHES_TREES = /^(rg|ag|ack|rgrep|ugrep)$/;
const GIT_KEEPS_FILES = /^(add|commit|status|diff|log|show|blame|grep|ls-files|check-ignore|cat-file)$/;
const GIT_SHOWS_NO_TEXT =
  /^(add|am|apply|bisect|branch|check-ignore|checkout|cherry-pick|clean|clone|commit|config|describe|fetch|for-each-ref|gc|init|lfs|log|ls-files|ls-remote|ls-tree|merge|mv|pull|push|rebase|reflog|remote|reset|restore|rev-list|rev-parse|revert|rm|stash|status|submodule|switch|tag|worktree)$/;
const GIT_PATCH = /^(-[puic]$|-[UL]|--(patch|interactive|unified|cc$|word-diff|color-words|binary))/;

/** How a program that is not known to only read treats the paths among its arguments. */
export interface Habits {
  /** The most that it may do to them, besides writing its known targets. */
  use: "none" | "read" | "write";
  /** Its arguments, without those that are known to be no paths. */
  words: string[];
  folders: FolderReach;
  /** It may print any file that git has recorded. */
  showsHistory?: boolean;
}

/** Knowing a program only ever spares a question, except that `.` counts for those that take whole trees. */
export function habitsOf({ words: all, source }: Part): Habits {
  const [path = "", ...words] = all.map(({ value }) => value ?? "");
  const program = programName(path);
  if (OPENS_NOTHING.test(program) || WRAPS.test(program)) return { use: "none", words, folders: "none" };
  if (program === "git") return gitHabits(words);
  const use = ONLY_READS.test(program) ? "read" : "write";
  const recursive = words.some((word) => /^(-[a-zA-Z]*[rRd]|--(dereference-)?rec|--dir)/.test(word));
  if (SEARCHES_TREES.test(program) || (/^[ef]?grep$/.test(program) && recursive)) {
    return { use, words, folders: "by default" };
  }
  if (program === "cp" || program === "install")
    return { use, words: words.slice(0, words.includes("-t") ? undefined : -1), folders: "all" };
  const takesTrees = TAKES_TREES.test(program) || words.some((word) => word === "rimraf");
  return { use, words, folders: RUNS_TESTS.test(source) ? "none" : takesTrees ? "all" : "inner" };
}

function gitHabits(args: readonly string[]): Habits {
  const [subcommand = "", ...rest] = readOptions(args, GIT_OPTIONS, true)?.operands ?? [];
  const isMessage = (word: string, index: number): boolean =>
    /^(commit|tag|stash|merge)$/.test(subcommand) &&
    (word.startsWith("--message=") || /^(-[a-z]*m|--message)$/.test(args[index - 1] ?? ""));
  const words = args.filter((word, index) => word !== subcommand && !isMessage(word, index));
  const verbose = /^(status|commit)$/.test(subcommand) && rest.some((word) => /^(-[a-z]*v|--verbose)/.test(word));
  const patches =
    /^(add|checkout|commit|log|reflog|reset|restore|stash)$/.test(subcommand) &&
    rest.some((word) => GIT_PATCH.test(word));
  const showsHistory = !GIT_SHOWS_NO_TEXT.test(subcommand) || verbose || patches;
  const keeps = GIT_KEEPS_FILES.test(subcommand) && !rest.some((word) => word.startsWith("--out"));
  const comparesTrees = rest.includes("--no-index") || rest.includes("--untracked");
  const folders = subcommand === "clean" || comparesTrees ? "by default" : keeps ? "none" : "all";
  return { use: keeps ? "read" : "write", words, folders, showsHistory };
}
