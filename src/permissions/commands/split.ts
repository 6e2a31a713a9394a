import { homedir } from "node:os";
import { resolve } from "node:path";
import {
  type AndOr,
  type Command,
  forEachChild,
  type Pipeline,
  parse,
  type Redirect,
  type SyntaxNode,
  type Word,
} from "unbash";
import { reach } from "../paths/walk.js";
import { readingOf } from "../programs/readers.js";
import type { Argument } from "../programs/reading.js";
import type { CommandLine, Part } from "./command-line.js";
import { namesPrinted, pipesOutputAlone, readsPipe } from "./pipes.js";
import { expand, isPlainBraces } from "./words.js";
import { unwrap } from "./wrappers.js";

const MAX_DIRECTORIES = 8;
const MAX_DEPTH = 8;
/** Syntax whose meaning lies wholly in the commands inside it. */
const PLAIN = /^(Script|Statement|CompoundList|BraceGroup|If|Elif|Redirected|FileDescriptor)$/;
/** Parts of words. Whether a word's value is known is for `expand` to say. */
const WORDS = /^(Word|Literal|Glob|SingleQuoted|DoubleQuoted|Assignment|HereString|HereDoc\w*)$/;
/** On Windows the shell may be PowerShell, which gives more characters a meaning, and expands even a quoted `*`. */
const UNREADABLE = process.platform === "win32" ? /[^\w \t\n"'./=&|;<>-]/ : /[^\P{Cc}\t\n]/u;
const HARMLESS_VARIABLE = /^(CI|DEBUG|NODE_ENV|NO_COLOR|FORCE_COLOR|LANG|LC_ALL|TZ|RUST_BACKTRACE|RUST_LOG)=[\w.:,-]*$/;

/** Undefined stands for a directory that cannot be known. */
type Directories = readonly (string | undefined)[];

/** Finds every program and redirection in a shell command, however deeply it is nested. */
export function split(command: string, cwd: string): CommandLine {
  const splitter = new Splitter();
  splitter.script(command, [cwd], 0);
  return splitter.line;
}

/** Each method takes the directories that the shell may be in, and returns those that it may be in afterwards. */
class Splitter {
  readonly line: CommandLine = { parts: [], redirections: [], words: [], documents: [], feeds: false };

  script(text: string, from: Directories, depth: number): void {
    if (UNREADABLE.test(text)) this.#doubt("it has characters that the shell may read differently");
    // bash joins the lines before it reads what the dollar starts. The parser does not, and can miss a quote's end.
    if (text.includes("$\\\n")) this.#doubt("it has a line break after a $", true);
    try {
      this.#visit(parse(text), from, depth);
    } catch {
      this.#doubt("it cannot be parsed", true);
    }
  }

  #visit(node: SyntaxNode, from: Directories, depth: number, input?: Part["input"]): Directories {
    if (node.type === "AndOr") return this.#chain(node, from, depth);
    if (node.type === "Pipeline") return this.#pipeline(node, from, depth);
    if (node.type === "Word") this.#note(node, from);
    if (node.type === "HereDocBody") this.line.documents.push(node.text);
    if (node.type === "HereString") this.line.documents.push(node.target?.value ?? "");
    if (node.type === "Script" && node.errors?.length) this.#doubt("it cannot be parsed", true);
    if (node.type === "Redirect") this.#redirect(node, from);
    else if (!PLAIN.test(node.type) && !WORDS.test(node.type) && !/^(Command|Subshell)$/.test(node.type)) {
      const text = "text" in node ? node.text : undefined;
      if (text !== "$?" && !(text && isPlainBraces(text)))
        this.#doubt(text ? `the value of ${text} is not known` : "it has a loop, function or test");
    }
    this.line.feeds ||= node.type.startsWith("Here");
    // A group's redirections are opened before anything in it changes directory, so `from` stays among the choices.
    let now = from;
    forEachChild(node, (child) => {
      now = union(now, this.#visit(child, now, depth));
    });
    if (node.type === "Command") return this.#command(node, from, depth, input);
    return node.type === "Subshell" ? from : now;
  }

  /** Follows the names of files from `find` and its kind, through filters, to `xargs`. */
  #pipeline({ commands, operators }: Pipeline, from: Directories, depth: number): Directories {
    this.line.feeds ||= commands.length > 1;
    let [now, input]: [Directories, Part["input"]] = [from, undefined];
    for (const [index, command] of commands.entries()) {
      const first = this.line.parts.length;
      const simple = command.type === "Command";
      now = union(now, this.#visit(command, now, depth, simple && readsPipe(command) ? input : undefined));
      const quiet = simple && operators[index] === "|" && pipesOutputAlone(command);
      input = { files: quiet ? namesPrinted(this.line.parts.slice(first), now.length) : undefined };
    }
    return now;
  }

  #note(word: Word, from: Directories): void {
    for (const { value = word.value } of from.flatMap((cwd) => expand(word, cwd))) this.line.words.push(value);
  }

  /** After `cd a &&`, the shell is known to be in `a`. */
  #chain({ commands, operators }: AndOr, from: Directories, depth: number): Directories {
    let [now, all] = [from, from];
    for (const command of commands) {
      now = this.#visit(command, operators.includes("||") ? all : now, depth);
      all = union(all, now);
    }
    return all;
  }

  #command(
    { name, prefix, args, redirects }: Command,
    from: Directories,
    depth: number,
    input: Part["input"],
  ): Directories {
    const variables = prefix.flatMap((item) => (item.type === "Assignment" ? item.text : []));
    const kept = variables.filter((text) => !name || !HARMLESS_VARIABLE.test(text));
    const given = [...(name ? [name] : []), ...args];
    const withPrefix = (start: readonly string[]): string => [...start, ...given.map(({ text }) => text)].join(" ");
    const [source, written] = [withPrefix(kept), withPrefix(variables)];
    // A plain POSIX shell ends the command at the `&`, and runs the words after it.
    if (redirects.some(({ operator, pos }) => operator[0] === "&" && args.some((word) => word.pos > pos))) {
      this.#doubt("shells differ on what follows &>");
    }
    // Only to `echo` is one exit status as good as another.
    const status = name?.text === "echo" ? "0" : undefined;
    const after = from.flatMap((cwd) => {
      const words = given.flatMap((word) => (word.type === "Word" ? expand(word, cwd, status) : { value: word.text }));
      if (source) this.#add({ source, written, words, cwd, setsVariables: kept.length > 0, input }, depth);
      return directoriesAfter(words, cwd);
    });
    return union(after, []);
  }

  #add(part: Part, depth: number): void {
    const { words, cwd, source } = part;
    if (cwd === undefined) this.#doubt("its directory is not known");
    const reading = readingOf(part);
    if (!reading && words.some(({ value }) => value === undefined))
      this.#doubt(`the words of \`${source}\` are not known`);
    if (depth > MAX_DEPTH || (words[0] && words[0].value === undefined)) this.#doubt("its program is not known", true);
    const { inner, scripts, transparent, deletes } = unwrap(depth > MAX_DEPTH ? { words: [], cwd } : part);
    if (!transparent || part.setsVariables) this.line.parts.push({ ...part, reading, deletes });
    for (const words of inner) {
      const source = words.map(({ value = "…" }) => (/\s/.test(value) ? JSON.stringify(value) : value)).join(" ");
      this.#add(
        { source, written: transparent ? part.written : undefined, words, cwd, setsVariables: false },
        depth + 1,
      );
    }
    for (const script of scripts) {
      if (script === undefined) this.#doubt("it runs a script that cannot be seen", true);
      else this.script(script, [cwd], depth + 1);
    }
  }

  #redirect({ operator, target }: Redirect, from: Directories): void {
    if (operator.endsWith("&") && /^(\d+|-)$/.test(target?.text ?? "")) return;
    this.line.feeds ||= operator.startsWith("<");
    for (const cwd of from) {
      for (const { value } of expand(target as Word, cwd)) {
        this.line.redirectsBlindly ||= value === undefined || cwd === undefined;
        if (value === undefined || cwd === undefined) this.#doubt(`the file after ${operator} is not known`);
        else this.line.redirections.push({ use: operator === "<" ? "read" : "write", path: reach(cwd, value) });
      }
    }
  }

  #doubt(reason: string, opaque = false): void {
    this.line.doubt ??= reason;
    this.line.opaque ||= opaque;
  }
}

/** `cd` takes `..` by name first, and by the link's target if that fails. */
function directoriesAfter(words: readonly Argument[], cwd: string | undefined): Directories {
  const [program, ...args] = words.map(({ value }) => value);
  if (program !== "cd") return /^(pushd|popd|builtin|command|eval)$/.test(program ?? "") ? [cwd, undefined] : [cwd];
  const target = args.length === 0 ? homedir() : args[0];
  if (cwd === undefined || target === undefined || target.startsWith("-")) return [undefined];
  return [resolve(cwd, target), reach(cwd, target)];
}

function union(some: Directories, others: Directories): Directories {
  const all = [...new Set([...some, ...others])];
  return all.length > MAX_DIRECTORIES ? [undefined] : all;
}
