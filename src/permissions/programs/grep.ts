import { basename } from "node:path";
import { ripgrep as runRipgrep } from "../../workspace/ripgrep.js";
import { isApproximate, nameGlob } from "../paths/name-glob.js";
import { type Entry, entryFor, type Files, isFolder, reach, walk } from "../paths/walk.js";
import { has, type Options, readOptions, valuesOf } from "./options.js";
import { type Reading, together } from "./reading.js";

const SEARCH = `-abciFHlnoPqsvwx -ABCem= --count --color --ignore-case --fixed-strings --files-with-matches --line-number
  --only-matching --quiet --invert-match --word-regexp --line-regexp --with-filename --no-filename --regexp= --max-count=
  --after-context= --before-context= --files-without-match --no-messages --text --null --line-buffered`;
const GREP = `${SEARCH} -#EGhILrRzZ --recursive --dereference-recursive --extended-regexp --perl-regexp --colour
  --include= --exclude= --exclude-dir= --binary-files= --no-group-separator`;
const RIPGREP_FILTERS = `-u -gtT= --hidden --no-ignore --no-ignore-vcs --glob= --iglob= --type= --type-not= --max-depth=
  --max-filesize=`;
const RIPGREP = `${SEARCH} ${RIPGREP_FILTERS} -0INpSU -Mr= --files --heading --no-heading --smart-case --multiline --json
  --multiline-dotall --pcre2 --column --vimgrep --trim --stats --count-matches --no-line-number --context= --sort=
  --color= --max-columns= --replace=`;

const LISTS_NAMES = ["-l", "-L", "--files-with-matches", "--files-without-match"];
/** With these alone, grep prints whole lines of its input as they are. */
const SELECTS_LINES = /^-[eEFGimPvwx]$/;

export function grep(args: readonly string[], cwd: string, input?: Files): Reading | undefined {
  // Whether a bare --context takes the next word depends on the grep.
  const options = readOptions(
    args.map((word) => word.replace(/^--context=(?=\d+$)/, "-C")),
    GREP,
  );
  if (!options) return undefined;
  const named = filesOf(options);
  const follow = has(options, "-R", "--dereference-recursive");
  const recursive = follow || has(options, "-r", "--recursive");
  const paths = recursive && named.length === 0 ? ["."] : named;
  const reaches = recursive ? searched(paths, cwd, options, follow) : undefined;
  if (paths.length > 0) return searching(paths, cwd, options, reaches);
  return { use: "read", paths, prints: options.given.every(([name]) => SELECTS_LINES.test(name)) ? input : undefined };
}

export function ripgrep(args: readonly string[], cwd: string, input?: Files, piped?: boolean): Reading | undefined {
  const options = readOptions(args, RIPGREP);
  if (!options) return undefined;
  const listing = has(options, "--files");
  const named = listing ? options.operands : filesOf(options);
  // With a pipe before it and no path, ripgrep searches its input.
  if (piped && !listing && named.length === 0) {
    return {
      use: "read",
      paths: [],
      prints: options.given.every(([name]) => SELECTS_LINES.test(name)) ? input : undefined,
    };
  }
  const paths = named.length > 0 ? named : ["."];
  const filter = options.given.flatMap(([name, value]) =>
    readOptions([name], RIPGREP_FILTERS) ? [name, ...(value === undefined ? [] : [value])] : [],
  );
  const files: Files = async function* (workspace) {
    for (const name of paths.filter((name) => isFolder(reach(cwd, name)))) {
      const [folder, flags] = [workspace.realPath(reach(cwd, name)), ["--files", "--null", ...filter, "--"]];
      for await (const path of runRipgrep([...flags, folder], { cwd, separator: "\0" })) {
        yield { name: name + path.slice(folder.length), path, kind: "file" };
      }
    }
  };
  if (listing) return { use: "list", paths, prints: together(files, entriesFor(paths, cwd)) };
  return searching(paths, cwd, options, files);
}

function searching(paths: readonly string[], cwd: string, options: Options, reaches?: Files): Reading {
  const namesOnly =
    has(options, ...LISTS_NAMES) && !has(options, "-c", "--count", "--count-matches", "--json", "--stats");
  return { use: "read", paths, reaches, prints: namesOnly ? together(reaches, entriesFor(paths, cwd)) : undefined };
}

function entriesFor(names: readonly string[], cwd: string): Files {
  return async function* () {
    for (const name of names) if (!isFolder(reach(cwd, name))) yield entryFor(name, cwd);
  };
}

function filesOf(options: Options): string[] {
  return options.operands.slice(has(options, "-e", "--regexp") ? 0 : 1);
}

/** The files that a recursive grep opens under `paths`. */
function searched(paths: readonly string[], cwd: string, options: Options, follow: boolean): Files {
  const usable = (name: string, glob: string): boolean => name === "--include" || !isApproximate(glob);
  const filters = options.given
    .filter(([name]) => /^--(in|ex)clude$/.test(name))
    .map(([name, glob = ""]) => ({
      includes: name === "--include",
      fits: usable(name, glob) ? nameGlob(glob) : () => false,
    }));
  const skipped = valuesOf(options, "--exclude-dir")
    .filter((glob) => !isApproximate(glob))
    .map(nameGlob);
  // The last filter that fits decides. BSD's grep tries an --include on the whole path too.
  const opens = ({ name }: Entry): boolean =>
    filters.findLast(({ includes, fits }) => fits(basename(name)) || (includes && fits(name)))?.includes ??
    !filters[0]?.includes;
  const enters = ({ name }: Entry, depth: number): boolean =>
    depth === 0 || !skipped.some((fits) => fits(basename(name)));
  return async function* () {
    for (const name of paths) {
      for await (const [entry, depth] of walk(name, cwd, { follow, enters })) {
        if (depth === 0 || entry.kind === "folder" || (entry.kind === "link" && !follow)) continue;
        // A linked folder may lie outside the project, which the names of the files in it would not show.
        if (entry.kind === "link" && isFolder(entry.path) ? enters(entry, depth) : opens(entry)) yield entry;
      }
    }
  };
}
