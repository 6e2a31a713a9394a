import { basename, dirname, join } from "node:path";
import { ripgrep, walkArguments } from "../../src/workspace/ripgrep.js";
import { MAX_TEXT_BYTES } from "../../src/workspace/text-file.js";

const LONGEST_LINE = 300;

export interface Query {
  pattern: string;
  literal: boolean;
  /** A real path: a folder to walk, or one file of any size. */
  path: string;
  isFolder: boolean;
  /** Lets ripgrep skip files early. The caller still has to test each path. */
  glob: string | undefined;
  maxPerFile: number;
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
    // A file's name may hold a newline, so a hit is complete only with the NUL that ends the name.
    const whole = pending + record;
    pending = whole.includes("\0") || whole.endsWith(")") ? "" : `${whole}\n`;
    const [, route, line, text = ""] = /^\.\/([^\0]+)\0(\d+):(.*)$/s.exec(whole) ?? [];
    if (route) yield { route, path: join(cwd, route), line: Number(line), text: text.replace(/\r$/, "") };
  }
}

function argumentsOf({ pattern, literal, path, isFolder, glob, maxPerFile }: Query): string[] {
  const format = ["--null", "--line-number", "--with-filename", "--no-heading", "--color=never"];
  const bounds = [`--max-count=${maxPerFile}`, `--max-columns=${LONGEST_LINE}`, "--max-columns-preview"];
  const syntax = [literal ? "--fixed-strings" : "--engine=auto", "--crlf", /\n|\\n/.test(pattern) ? "--multiline" : []];
  const scope = isFolder ? [walkArguments(path), `--max-filesize=${MAX_TEXT_BYTES}`, typeFilter(glob)] : [];
  const place = isFolder ? "." : `./${basename(path)}`;
  return [format, bounds, syntax, scope, `--regexp=${pattern}`, "--", place].flat(2);
}

/** A file type and not --glob, which would override .gitignore. Only the plain last part of a glob makes a type. */
function typeFilter(glob: string | undefined): string[] {
  const name = /^(?:[\w.*-]+\/)*((?:[\w.*-]|\{[\w.,-]+\})+)$/.exec(glob ?? "")?.[1];
  return name && !/\*\*|\.\.|[{,][,}]/.test(name) ? [`--type-add=asked:${name}`, "--type=asked"] : [];
}
