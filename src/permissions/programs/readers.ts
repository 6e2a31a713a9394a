import { readdirSync } from "node:fs";
import { homedir } from "node:os";
import { type Files, reach } from "../paths/walk.js";
import { find } from "./find.js";
import { git } from "./git.js";
import { grep, ripgrep } from "./grep.js";
import { ls } from "./ls.js";
import { type Options, readOptions } from "./options.js";
import { type Argument, NOTHING, type Reader, type Reading } from "./reading.js";
import { awk, sed } from "./scripts.js";
import { suppliedReading } from "./supplied.js";

const VERSIONED = /^(node|npm|git|python3?|pip3?|ruby|gcc|clang|make|java|rg)$/;
/** Stands for a glob's match, to find out whether one would be taken for a script. */
const NO_SCRIPT = "\0 env";
export const XARGS_OPTIONS = "-0irtx -ILPdns= --null --no-run-if-empty --max-args=";

const reads = (known: string): Reader => withOptions(known, ({ operands }) => ({ use: "read", paths: operands }));
const lists = (known: string): Reader =>
  withOptions(known, ({ operands }) => ({ use: "list", paths: operands.length > 0 ? operands : ["."] }));
const prints = (known: string): Reader => withOptions(known, () => NOTHING);

/** An option is listed only if it neither writes, runs a program, follows links nor names another file. */
const READERS = new Map<string, Reader>(
  Object.entries({
    awk,
    basename: prints("-a -s="),
    cat: reads("-AbeEnstTuv"),
    cd: (args) =>
      args.length > 1 || args[0]?.startsWith("-") ? undefined : { use: "list", paths: [args[0] ?? homedir()] },
    cmp: reads("-bls"),
    cksum: reads(""),
    column: reads("-tx -cs="),
    comm: reads("-123"),
    command: (args) => (args[0] === "-v" ? NOTHING : undefined),
    cut: reads("-s -bcdf="),
    date: (args) => (args.every((word) => /^(\+|-u$)/.test(word)) ? NOTHING : undefined),
    df: lists("-hkT"),
    diff: withOptions("-abBcipNqsuwy -UW= --brief --unified --color", ({ operands }, cwd) => ({
      use: "read",
      paths: operands.flatMap((name) => withChildren(name, cwd)),
    })),
    dirname: prints(""),
    du: lists("-abchkmsx -d= --max-depth= --exclude="),
    echo: () => NOTHING,
    egrep: grep,
    expand: reads("-t="),
    fgrep: grep,
    fold: reads("-s -w="),
    false: () => NOTHING,
    file: reads("-bi --mime --mime-type"),
    find,
    git,
    grep,
    head: filtering(reads("-#qv -cn= --lines= --bytes="), "-# -n="),
    hexdump: reads("-Ccvx -ns="),
    id: prints("-gnu"),
    jq: withOptions("-cejMnrRsS", ({ operands: [program = "", ...paths] }) =>
      /env|import|include|module/i.test(program) ? undefined : { use: "read", paths },
    ),
    ls,
    md5sum: reads(""),
    nl: reads("-bnsvw="),
    nproc: prints(""),
    paste: reads("-s -d="),
    od: reads("-abcdx -AjNt="),
    printf: ([format = "-"]) => (/^-|%[^a-zA-Z%]*[hjlLtz]*n/.test(format) ? undefined : NOTHING),
    pwd: prints("-LP"),
    readlink: lists("-f"),
    realpath: lists(""),
    rev: reads(""),
    rg: ripgrep,
    sed,
    seq: prints("-w -s="),
    sha1sum: reads(""),
    sha512sum: reads(""),
    shasum: reads("-a="),
    sha256sum: reads(""),
    sleep: prints(""),
    sort: filtering(reads("-bdfghnrsuVz -kt="), "-bdfghnrsuVz -kt="),
    stat: lists("-f -c= --format= --printf="),
    tac: reads(""),
    tail: filtering(reads("-#fqv -cn= --lines= --bytes="), "-# -n="),
    test: fileTest,
    "[": (args) => (args.at(-1) === "]" ? fileTest(args.slice(0, -1)) : undefined),
    tr: prints("-cds"),
    tree,
    type: prints("-apt"),
    true: () => NOTHING,
    uname: prints("-amnprsv"),
    uniq: filtering(uniq, "-diu"),
    wc: reads("-clmwL"),
    which: prints("-a"),
    whoami: prints(""),
    xargs,
    xxd,
  } satisfies Record<string, Reader>),
);

/** How a program is called. */
export interface Invocation {
  /** The program and its arguments. */
  words: readonly Argument[];
  cwd: string | undefined;
  setsVariables: boolean;
  /** Its input is a pipe, with `files` if that carries nothing but their names. */
  input?: { files?: Files };
}

/** What a program looks at, if it is known to do nothing else. */
export function readingOf({ words: [first, ...rest], cwd, setsVariables, input }: Invocation): Reading | undefined {
  const program = first?.value ?? "";
  if (setsVariables || cwd === undefined || rest.some(({ value, files }) => value === undefined && !files))
    return undefined;
  const args = rest.map(({ value = NO_SCRIPT }) => value);
  if (VERSIONED.test(program) && args.join(" ") === "--version") return NOTHING;
  const read = READERS.get(program);
  if (!read) return undefined;
  const supplied = rest.some(({ files }) => files);
  const reading = supplied
    ? suppliedReading(program, rest, cwd, read)
    : read(args, cwd, input?.files, input !== undefined);
  // The shell may sort a glob's matches in another order, so any of them may be a file, a pattern or a script.
  const matched = rest.flatMap(({ value = "", matched }) => (matched ? value : []));
  const masked = (): string[] => rest.map(({ value = NO_SCRIPT, matched }) => (matched ? NO_SCRIPT : value));
  if (!reading || (matched.length > 0 && /^(awk|jq|sed)$/.test(program) && !read(masked(), cwd))) return undefined;
  return { ...reading, paths: [...new Set([...reading.paths, ...matched])] };
}

/** With no file and only `harmless` options, it passes on whole lines of its input. */
function filtering(read: Reader, harmless: string): Reader {
  return (args, cwd, input) => {
    const reading = read(args, cwd);
    return reading?.paths.length === 0 && readOptions(args, harmless) ? { ...reading, prints: input } : reading;
  };
}

/** The command that it runs is judged by itself. With none, it echoes. */
function xargs(args: readonly string[]): Reading | undefined {
  return readOptions(args, XARGS_OPTIONS, true) && NOTHING;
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

/** As with uniq, a second operand is a file to write. Options are never run together here. */
function xxd(args: readonly string[]): Reading | undefined {
  const paths = args.every((word) => /^(-[cglps]$|[^-])/.test(word)) && readOptions(args, "-p -cgls=", true)?.operands;
  return paths && paths.length <= 1 ? { use: "read", paths } : undefined;
}

function fileTest(args: readonly string[]): Reading | undefined {
  const [operator = "", ...paths] = args[0] === "!" ? args.slice(1) : args;
  return /^-[defLrswx]$/.test(operator) && paths.length === 1 ? { use: "list", paths } : undefined;
}
