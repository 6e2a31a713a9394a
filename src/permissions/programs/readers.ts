import { readdirSync } from "node:fs";
import { homedir } from "node:os";
import type { Part } from "../commands/split.js";
import { reach } from "../commands/words.js";
import { git } from "./git.js";
import { find, grep, ripgrep } from "./grep.js";
import { type Options, readOptions, valuesOf } from "./options.js";
import { NOTHING, type Reader, type Reading } from "./reading.js";

/** A bracket is admitted only where every sed agrees on its end. */
const SED_TEXT = String.raw`(?:[^/\\[\n]|\\[^\nc]|\[\^?[^\]^/\\[\n][^\]/\\[\n]*\])*`;
const SED_ADDRESS = String.raw`(?:\d+|\$|/${SED_TEXT}/)`;
const SED_STEP = String.raw`(?:${SED_ADDRESS}(?:,(?:${SED_ADDRESS}|\+\d+))? ?)?(?:[pdq=]|s/${SED_TEXT}/${SED_TEXT}/[gip]*)`;
/** Scripts that only select and rewrite lines. Others can write files and run programs. */
const SED_SCRIPT = new RegExp(`^${SED_STEP}(?:; *${SED_STEP})*;?$`);
const VERSIONED = /^(node|npm|git|python3?|ruby|gcc|clang|make|java|rg)$/;

const reads = (known: string): Reader => withOptions(known, ({ operands }) => ({ use: "read", paths: operands }));
const lists = (known: string): Reader =>
  withOptions(known, ({ operands }) => ({ use: "list", paths: operands.length > 0 ? operands : ["."] }));
const prints = (known: string): Reader => withOptions(known, () => NOTHING);

/** An option is listed only if it neither writes, runs a program, follows links nor names another file. */
const READERS = new Map<string, Reader>(
  Object.entries({
    basename: prints("-a -s="),
    cat: reads("-AbeEnstTuv"),
    cd: (args) =>
      args.length > 1 || args[0]?.startsWith("-") ? undefined : { use: "list", paths: [args[0] ?? homedir()] },
    cmp: reads("-bls"),
    comm: reads("-123"),
    command: (args) => (args[0] === "-v" ? NOTHING : undefined),
    cut: reads("-s -bcdf="),
    date: (args) => (args.every((word) => /^(\+|-u$)/.test(word)) ? NOTHING : undefined),
    diff: withOptions("-abBiNqsuwy -U= --brief --unified --color", ({ operands }, cwd) => ({
      use: "read",
      paths: operands.flatMap((name) => withChildren(name, cwd)),
    })),
    dirname: prints(""),
    du: lists("-achkmsx -d= --max-depth="),
    echo: () => NOTHING,
    egrep: grep,
    false: () => NOTHING,
    file: reads("-bi --mime --mime-type"),
    find,
    git,
    grep,
    head: reads("-#qv -cn= --lines= --bytes="),
    jq: withOptions("-cejMnrRsS", ({ operands: [program = "", ...paths] }) =>
      /env|import|include|module/i.test(program) ? undefined : { use: "read", paths },
    ),
    ls: lists("-1aAcCdFghGiklmnopqrRsStuUx --all --color --group-directories-first"),
    md5sum: reads(""),
    nl: reads("-bnsvw="),
    od: reads("-abcdx -AjNt="),
    printf: ([format = "-"]) => (/^-|%[^a-zA-Z%]*[hjlLtz]*n/.test(format) ? undefined : NOTHING),
    pwd: prints("-LP"),
    readlink: lists("-f"),
    realpath: lists(""),
    rg: ripgrep,
    sed: withOptions("-nEr -e= --quiet", sed),
    sha256sum: reads(""),
    sleep: prints(""),
    sort: reads("-bdfghnrsuV -kt="),
    stat: lists("-c= --format="),
    tac: reads(""),
    tail: reads("-#fqv -cn= --lines= --bytes="),
    test: fileTest,
    "[": (args) => (args.at(-1) === "]" ? fileTest(args.slice(0, -1)) : undefined),
    tr: prints("-cds"),
    tree,
    true: () => NOTHING,
    uname: prints("-amnprsv"),
    uniq,
    wc: reads("-clmwL"),
    which: prints("-a"),
    whoami: prints(""),
  } satisfies Record<string, Reader>),
);

/** What a part looks at, if it is known to do nothing else. */
export function readingOf({ words, cwd, setsVariables }: Part): Reading | undefined {
  const [program = "", ...args] = words.flatMap(({ value }) => value ?? []);
  if (setsVariables || cwd === undefined || args.length + 1 !== words.length) return undefined;
  if (VERSIONED.test(program) && args.join(" ") === "--version") return NOTHING;
  const reading = READERS.get(program)?.(args, cwd);
  // The shell may sort a glob's matches in another order, so any of them may be the file and not the pattern.
  const matched = words.flatMap(({ value = "", matched }) => (matched ? value : []));
  return reading && { ...reading, paths: [...new Set([...reading.paths, ...matched])] };
}

function withOptions(known: string, read: (options: Options, cwd: string) => Reading | undefined): Reader {
  return (args, cwd) => {
    const options = readOptions(args, known);
    const reading = options && read(options, cwd);
    if (!reading || reading === NOTHING) return reading;
    // Outside GNU, everything after the first operand is an operand.
    const late = readOptions(args, known, true)?.operands.slice(1) ?? [];
    return { ...reading, paths: [...reading.paths, ...late.filter((word) => !word.startsWith("-"))] };
  };
}

function sed(options: Options): Reading | undefined {
  const paths = [...options.operands];
  const given = valuesOf(options, "-e");
  const scripts = given.length > 0 ? given : paths.splice(0, 1);
  return scripts.every((script) => SED_SCRIPT.test(script)) ? { use: "read", paths } : undefined;
}

/** `diff` opens the files at the top of a folder, and follows the links among them. */
function withChildren(name: string, cwd: string): string[] {
  try {
    return [name, ...readdirSync(reach(cwd, name)).map((child) => `${name}/${child}`)];
  } catch {
    return [name];
  }
}

/** Unlike getopt, tree takes a value from the next word and reads on in this one: `-Io x out` writes to `out`. */
function tree(args: readonly string[], cwd: string): Reading | undefined {
  if (args.some((word) => /^-\w*[ILP]\d*\D/.test(word))) return undefined;
  return lists("-adfFi -ILP= --dirsfirst --gitignore --noreport")(args, cwd);
}

/** A second operand is a file to write. Outside GNU, so is an option that follows the first. */
function uniq(args: readonly string[]): Reading | undefined {
  const paths = readOptions(args, "-cdiu", true)?.operands;
  return paths && paths.length <= 1 ? { use: "read", paths } : undefined;
}

function fileTest(args: readonly string[]): Reading | undefined {
  const [operator = "", ...paths] = args[0] === "!" ? args.slice(1) : args;
  return /^-[defLrswx]$/.test(operator) && paths.length === 1 ? { use: "list", paths } : undefined;
}
