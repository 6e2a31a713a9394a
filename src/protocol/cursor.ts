/** A piece of parsing that pauses whenever it needs more of the stream. Run it with `yield*`. */
export type Parse<Result> = Generator<void, Result, void>;

export interface Tag {
  raw: string;
  name: string;
  kind: "open" | "close" | "empty";
  /** Whatever follows the name, such as ` name="a"` or `=a`. */
  attributes: string;
}

const TAG = /^<(\/?)([A-Za-z_][\w.:-]*)((?:[\s=][^<>]*?)?)(\/?)>$/;
const LONGEST_TAG = 400;

/**
 * Reads a stream as though it were all there. No method answers until its answer is certain, so chunking cannot
 * change a result, and none looks ahead without a limit, so scanning stays linear.
 */
export class Cursor {
  private text = "";
  private at = 0;
  private ended = false;

  feed(chunk: string): void {
    this.text = this.text.slice(this.at) + chunk;
    this.at = 0;
  }

  end(): void {
    this.ended = true;
  }

  /** The next character, or "" at the end of the stream. */
  *peek(): Parse<string> {
    while (this.at === this.text.length && !this.ended) yield;
    return this.text.charAt(this.at);
  }

  /** Consumes characters that a peek has already shown. */
  take(length: number): string {
    this.at += length;
    return this.text.slice(this.at - length, this.at);
  }

  /** Consumes text up to a character that matches `stop`, a global pattern, passing each part on as it arrives. */
  *until(stop: RegExp, onPart?: (part: string) => void): Parse<string> {
    let whole = "";
    while (yield* this.peek()) {
      stop.lastIndex = this.at;
      const found = stop.exec(this.text);
      const part = this.take((found?.index ?? this.text.length) - this.at);
      whole += part;
      if (part) onPart?.(part);
      if (found) break;
    }
    return whole;
  }

  *whitespace(): Parse<string> {
    return yield* this.until(/\S/g);
  }

  *startsWith(literal: string): Parse<boolean> {
    for (;;) {
      const ahead = this.text.slice(this.at, this.at + literal.length);
      if (ahead === literal) return true;
      if (this.ended || !literal.startsWith(ahead)) return false;
      yield;
    }
  }

  /** The text ahead, through the first match of `stop` and within `limit` characters. Consumes nothing. */
  *lookAhead(stop: RegExp, limit: number): Parse<string> {
    for (;;) {
      const ahead = this.text.slice(this.at, this.at + limit);
      const found = stop.exec(ahead);
      if (found) return ahead.slice(0, found.index + found[0].length);
      if (this.ended || ahead.length === limit) return ahead;
      yield;
    }
  }

  /** The tag that starts here, if one does. Consumes nothing. */
  *peekTag(): Parse<Tag | undefined> {
    if ((yield* this.peek()) !== "<") return undefined;
    const match = TAG.exec(yield* this.lookAhead(/^<[^A-Za-z_/]|^<[^<>\n]*[<>\n]/, LONGEST_TAG));
    if (!match) return undefined;
    const [raw, closing, name = "", attributes = "", empty] = match;
    return { raw, name, kind: closing ? "close" : empty ? "empty" : "open", attributes: attributes.trim() };
  }
}
