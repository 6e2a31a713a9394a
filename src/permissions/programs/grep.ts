import { type Options, readOptions, valuesOf } from "./options.js";
import type { Reading } from "./reading.js";

const SEARCH = `-aciFHlnoPqsvwx -ABCem= --count --color --ignore-case --fixed-strings --files-with-matches --line-number
  --only-matching --quiet --invert-match --word-regexp --with-filename --no-filename --regexp= --max-count=
  --after-context= --before-context=`;
const GREP = `${SEARCH} -#EGhILr --recursive --extended-regexp --include= --exclude= --exclude-dir=`;
const RIPGREP_FILTERS = "-u -gtT= --hidden --no-ignore --glob= --iglob= --type= --type-not= --max-depth=";
const RIPGREP = `${SEARCH} ${RIPGREP_FILTERS} -INSU -M= --files --heading --no-heading --smart-case --multiline --json
  --context= --sort= --color= --max-columns=`;

const EVERY_FILE = ["--hidden", "--no-ignore"];

const FIND_ALONE = /^([!()]|-(a|and|o|or|not|empty|prune|print0?|ls|depth|xdev|executable|quit))$/;
const FIND_WITH_VALUE = /^-(i?name|i?path|i?regex|type|m(ax|in)depth|size|[acm](time|min)|perm|user|printf)$/;

export function grep(args: readonly string[]): Reading | undefined {
  const options = readOptions(args, GREP);
  if (!options) return undefined;
  const paths = filesOf(options);
  if (valuesOf(options, "-r", "--recursive").length === 0) return { use: "read", paths };
  return { use: "search", paths: paths.length > 0 ? paths : ["."], filter: [...EVERY_FILE, ...grepGlobs(options)] };
}

export function ripgrep(args: readonly string[]): Reading | undefined {
  const options = readOptions(args, RIPGREP);
  if (!options) return undefined;
  if (valuesOf(options, "--files").length > 0) return { use: "list", paths: [".", ...options.operands] };
  const paths = filesOf(options);
  const filter = options.given.flatMap(([name, value]) => {
    if (!readOptions([name], RIPGREP_FILTERS)) return [];
    return value === undefined ? name : [name, value];
  });
  return { use: "search", paths: paths.length > 0 ? paths : ["."], filter };
}

export function find(args: readonly string[]): Reading | undefined {
  const end = args.findIndex((word) => /^-|^[!()]$/.test(word));
  const paths = end < 0 ? args : args.slice(0, end);
  for (let index = paths.length; index < args.length; index++) {
    const word = args[index] ?? "";
    if (FIND_WITH_VALUE.test(word)) index++;
    else if (!FIND_ALONE.test(word)) return undefined;
  }
  return { use: "list", paths: paths.length > 0 ? paths : ["."] };
}

function filesOf(options: Options): string[] {
  return options.operands.slice(valuesOf(options, "-e", "--regexp").length > 0 ? 0 : 1);
}

/** Only the filters that mean the same to ripgrep. Without the others, more files are judged, never fewer. */
function grepGlobs(options: Options): string[] {
  const isSimple = (glob: string): boolean => /^[\w.*-]+$/.test(glob);
  const [included, excluded] = [valuesOf(options, "--include"), valuesOf(options, "--exclude")];
  return [
    ...(excluded.length === 0 && included.every(isSimple) ? included : []),
    ...valuesOf(options, "--exclude-dir")
      .filter(isSimple)
      .map((glob) => `!${glob}/`),
  ].map((glob) => `--glob=${glob}`);
}
