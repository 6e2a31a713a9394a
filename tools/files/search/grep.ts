import { basename, dirname, join } from "node:path";
import { ToolError } from "../../../src/errors.js";
import type { IgnoreRules } from "../../../src/workspace/ignore-rules.js";
import { ripgrep, walkArguments } from "../../../src/workspace/ripgrep.js";
import { MAX_TEXT_BYTES } from "../../../src/workspace/text-file.js";
import { say } from "../words.js";
import { Excerpts, LONGEST_LINE } from "./excerpts.js";

const BINARY_NOTICE = /^[^\0]*\(found "\\0" byte around offset \d+\)\r?$/;

export interface Query {
  pattern: string;
  literal: boolean;
  /** A real path: a folder to walk, or one file of any size. */
  path: string;
  isFolder: boolean;
  /** For a folder. */
  rules: IgnoreRules | undefined;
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
  const excerpts = new Excerpts(query.encoding);
  let pending = "";
  for await (const record of ripgrep(argumentsOf(query), { cwd, signal })) {
    const whole = pending + record;
    const binary = BINARY_NOTICE.test(whole);
    if (binary && !query.isFolder) throw new ToolError(say("search-binary"));
    // A file's name may hold a newline, so a hit is complete only with the NUL that ends the name.
    pending = binary || whole.includes("\0") ? "" : `${whole}\n`;
    const [, route, line, column, offset, start = ""] = /^\.\/([^\0]+)\0(\d+):(\d+):(\d+):(.*)$/s.exec(whole) ?? [];
    if (!route) continue;
    const path = join(cwd, route);
    const text = excerpts.around({ path, offset: Number(offset), column: Number(column) }, start.replace(/\r$/, ""));
    yield { route, path, line: Number(line), text };
  }
}

function argumentsOf(query: Query): string[] {
  const { pattern, literal, path, isFolder, rules, glob, maxPerFile, encoding = "auto" } = query;
  const format = [
    "--null",
    "--line-number",
    "--column",
    "--byte-offset",
    "--with-filename",
    "--no-heading",
    "--color=never",
  ];
  const bounds = [`--max-count=${maxPerFile}`, `--max-columns=${LONGEST_LINE}`, "--max-columns-preview"];
  const syntax = [literal ? "--fixed-strings" : "--engine=auto", "--crlf", /\n|\\n/.test(pattern) ? "--multiline" : []];
  const scope = isFolder ? [walkArguments(path, rules), `--max-filesize=${MAX_TEXT_BYTES}`, typeFilter(glob)] : [];
  const place = isFolder ? "." : `./${basename(path)}`;
  return [format, bounds, syntax, scope, `--encoding=${encoding}`, `--regexp=${pattern}`, "--", place].flat(2);
}

/** A file type and not --glob, which would override .gitignore. Only the plain last part of a glob makes a type. */
function typeFilter(glob: string | undefined): string[] {
  const name = /^(?:[\w.*-]+\/)*((?:[\w.*-]|\{[\w.,-]+\})+)$/.exec(glob ?? "")?.[1];
  return name && !/\*\*|\.\.|[{,][,}]/.test(name) ? [`--type-add=asked:${name}`, "--type=asked"] : [];
}
