import { basename, dirname, join } from "node:path";
import { ToolError } from "../../../src/errors.js";
import { ripgrep, walkArguments } from "../../../src/workspace/ripgrep.js";
import { MAX_TEXT_BYTES } from "../../../src/workspace/text-file.js";
import { say } from "../words.js";

const LONGEST_LINE = 300;
const BINARY_NOTICE = /^[^\0]*\(found "\\0" byte around offset \d+\)\r?$/;

export interface Query {
  pattern: string;
  literal: boolean;
  /** A real path: a folder to walk, or one file of any size. */
  path: string;
  isFolder: boolean;
  /** The folder is one that git ignores, so the ignore files are set aside. */
  ignored: boolean;
  /** Lets ripgrep skip files early. The caller still has to test each path. */
  glob: string | undefined;
  maxPerFile: number;
  /** By default UTF-8, or what a byte-order mark says. */
  encoding?: string;
}

export interface Hit {
  /** From the folder that was searched. */
  route: string;
  path: string;
  line: number;
  text: string;
}

/** Matching lines as ripgrep finds them: a file's lines together and in order, the files in no order. */
export async function* grep(query: Query, signal: AbortSignal): AsyncGenerator<Hit> {
  const cwd = query.isFolder ? query.path : dirname(query.path);
  let pending = "";
  for await (const record of ripgrep(argumentsOf(query), { cwd, signal })) {
    const whole = pending + record;
    const binary = BINARY_NOTICE.test(whole);
    if (binary && !query.isFolder) throw new ToolError(say("search-binary"));
    // A file's name may hold a newline, so a hit is complete only with the NUL that ends the name.
    pending = binary || whole.includes("\0") ? "" : `${whole}\n`;
    const [, route, line, text = ""] = /^\.\/([^\0]+)\0(\d+):(.*)$/s.exec(whole) ?? [];
    if (route) yield { route, path: join(cwd, route), line: Number(line), text: text.replace(/\r$/, "") };
  }
}

function argumentsOf(query: Query): string[] {
  const { pattern, literal, path, isFolder, ignored, glob, maxPerFile, encoding = "auto" } = query;
  const format = ["--null", "--line-number", "--with-filename", "--no-heading", "--color=never"];
  const bounds = [`--max-count=${maxPerFile}`, `--max-columns=${LONGEST_LINE}`, "--max-columns-preview"];
  const syntax = [literal ? "--fixed-strings" : "--engine=auto", "--crlf", /\n|\\n/.test(pattern) ? "--multiline" : []];
  const walk = [...walkArguments(path), ...(ignored ? ["--no-ignore"] : [])];
  const scope = isFolder ? [walk, `--max-filesize=${MAX_TEXT_BYTES}`, typeFilter(glob)] : [];
  const place = isFolder ? "." : `./${basename(path)}`;
  return [format, bounds, syntax, scope, `--encoding=${encoding}`, `--regexp=${pattern}`, "--", place].flat(2);
}

/** A file type and not --glob, which would override .gitignore. Only the plain last part of a glob makes a type. */
function typeFilter(glob: string | undefined): string[] {
  const name = /^(?:[\w.*-]+\/)*((?:[\w.*-]|\{[\w.,-]+\})+)$/.exec(glob ?? "")?.[1];
  return name && !/\*\*|\.\.|[{,][,}]/.test(name) ? [`--type-add=asked:${name}`, "--type=asked"] : [];
}
