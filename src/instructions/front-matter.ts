import { messageOf, UsageError } from "../errors.js";
import { isRecord } from "../protocol/call.js";
import { readText } from "../workspace/text-file.js";

const OPENING = /^---[ \t]*\n/;
const CLOSING = /^(?:---|\.\.\.)[ \t]*$/m;
/** A top-level key, whose value is not a block, with the indented lines that continue it. */
const INLINE_FIELD = /^([\w-]+):[ \t]+((?![|>#\s]).*(?:\n[ \t]+\S.*)*)/gm;
/** A permission rule. One whose bracket never closes stays whole, so that `Bash(git` is not taken for `Bash`. */
const RULE = /[^\s,(]+(?:\s*\(.*?(?:\)(?=[\s,]|$)|$))?/g;
/** A line that is one field, with a value that means to YAML just what it says, bare or in double quotes. */
const SIMPLE_FIELD = /^([A-Za-z][\w-]{0,99}): +(?:"([^"\\\p{C}]*)"|([\p{L}\p{N}](?:(?!:(?: |$)| #)\P{C})*?)) *$/u;
/** Every scalar stays text, so that `name: 007` is not the number 7. */
const OPTIONS = { schema: "failsafe", logLevel: "error", prettyErrors: false } as const;

/** A Markdown file with its YAML front matter. Keys match whatever their case, with or without `-` and `_`. */
export class MarkdownFile {
  static async read(path: string): Promise<MarkdownFile> {
    return MarkdownFile.parse(readText(path));
  }

  /** Throws a `UsageError` that names the line, if the front matter cannot be read. */
  static async parse(written: string): Promise<MarkdownFile> {
    const text = written.trimStart().replace(/\r\n?/g, "\n");
    if (!OPENING.test(text)) return new MarkdownFile({}, text.trim());
    const rest = text.replace(OPENING, "");
    const closing = CLOSING.exec(rest);
    if (!closing) throw new UsageError("its front matter never ends. Add a line of --- after it.");
    const body = rest.slice(closing.index + closing[0].length).trim();
    // Text that was copied from a web page often has no-break spaces.
    const head = rest.slice(0, closing.index).replaceAll("\u00a0", " ");
    return new MarkdownFile(simpleFields(head) ?? (await parseFields(head)), body);
  }

  private readonly fields: Map<string, unknown>;

  private constructor(
    fields: object,
    readonly body: string,
  ) {
    this.fields = new Map(Object.entries(fields).map(([key, value]) => [normalKey(key), value]));
  }

  /** The `description`, or else the body's first line of text. */
  get description(): string {
    return this.text("description") || (/[\p{L}\p{N}].*/u.exec(this.body)?.[0] ?? "");
  }

  /** A field on one line. `argument-hint: [file]` is a list to YAML, and gets its brackets back. */
  text(key: string): string {
    const value = this.fields.get(normalKey(key));
    const text = Array.isArray(value) ? `[${value.join(", ")}]` : value;
    return typeof text === "string" ? text.replace(/\s+/g, " ").trim() : "";
  }

  /** A YAML list, or text with commas between its items. Undefined when the field is missing or blank. */
  list(key: string): string[] | undefined {
    const value = this.fields.get(normalKey(key));
    if (Array.isArray(value)) return value.map(String);
    return this.text(key)
      .match(/(?:\{[^}]*\}|\([^)]*\)|[^,])+/g)
      ?.map((item) => item.trim())
      .filter(Boolean);
  }

  /** A list of permission rules, which may also have only spaces between them. */
  rules(key: string): string[] | undefined {
    return this.list(key)?.flatMap((item) => item.match(RULE) ?? item);
  }

  /** Those of `keys` that the file sets. `inherit` is the same as leaving a field out. */
  given(keys: readonly string[]): string[] {
    return keys.filter((key) => this.fields.get(normalKey(key)) && this.text(key) !== "inherit");
  }

  flag(key: string): boolean | undefined {
    const text = this.text(key);
    return text ? /^(true|yes|on|1)$/i.test(text) : undefined;
  }
}

/** Most front matter is a few simple lines. Loading the YAML library for those would slow every start. */
function simpleFields(head: string): object | undefined {
  const fields = new Map<string, string | undefined>();
  for (const line of head.split("\n").filter(Boolean)) {
    const [, key, quoted, bare] = SIMPLE_FIELD.exec(line) ?? [];
    if (key === undefined || fields.has(key)) return undefined;
    fields.set(key, quoted ?? bare);
  }
  return Object.fromEntries(fields);
}

async function parseFields(written: string): Promise<object> {
  const { parse, YAMLError } = await import("yaml");
  const read = (yaml: string): { fields?: unknown; error?: unknown } => {
    try {
      return { fields: parse(yaml, OPTIONS) };
    } catch (error) {
      return { error };
    }
  };
  let head = written;
  let { fields, error } = read(head);
  if (error) {
    // Other agents accept values that YAML does not, such as `Use when: a PDF`, `[id] [title]` and `*.ts`.
    head = head.replace(INLINE_FIELD, (field, key: string, value: string) =>
      read(field).error && !hasOpenQuote(value) ? `${key}: '${value.trimEnd().replaceAll("'", "''")}'` : field,
    );
    ({ fields, error } = read(head));
  }
  if (error) {
    const before = head.slice(0, error instanceof YAMLError ? error.pos[0] : undefined);
    const line = before.trimEnd().split("\n").length + 1;
    throw new UsageError(`its front matter is not valid YAML, near line ${line}: ${messageOf(error)}.`);
  }
  if (!fields || isRecord(fields)) return fields || {};
  throw new UsageError("its front matter must be lines of `key: value`, with a space after the colon.");
}

function hasOpenQuote(value: string): boolean {
  return /^(?:"[^"]*|'[^']*)$/.test(value);
}

function normalKey(key: string): string {
  return key.toLowerCase().replace(/[-_\s]/g, "");
}
