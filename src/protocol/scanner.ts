import type { CallOrProblem } from "./call.js";
import { Cursor, type Parse, type Tag } from "./cursor.js";
import { GLIMPSE, type PartialCall } from "./partial-call.js";
import { PROSE_TAGS } from "./prose-tags.js";
import { foreignName, problem, readCall, readJsonCall, withoutNamespace } from "./read-call.js";
import { readOwnSyntax } from "./read-own-syntax.js";
import { readQuotation } from "./read-quotation.js";
import { readThought, readThoughtMark } from "./read-thought.js";

/** `thought_end` says that all before it was a thought, whose opening tag the server put into the prompt. */
export type Piece = { type: "text" | "reasoning"; text: string } | { type: "thought_end" } | CallOrProblem;

const THOUGHTS = new Set(["think", "thinking", "thought"]);
const MID_SENTENCE = /(?<![.!?]) $/;
const WRAPPERS = new Set(["function_calls", "tool_calls", "tool_call"]);

/** How much prose may follow a quoted call before it looks like an example, not like an attempt to act. */
const PATIENCE = { fence: 120, span: 40, thought: 0 };
/**
 * Splits a streamed reply into prose, reasoning and calls, in linear time and with the same result however the
 * stream is chunked. It stops at the first problem: what follows may be the inside of a broken call.
 */
export class Scanner {
  private readonly cursor = new Cursor();
  private readonly parser = this.prose();
  private readonly unknownOpeners = new Set<string>();
  private pieces: Piece[] = [];
  private atLineStart = true;
  private halted = false;
  /** The last two characters of the prose so far. */
  private lastSaid = "";
  private thoughtBegun = false;
  private reading: PartialCall | undefined;
  private quoted: { tool: string; patience: number } | undefined;

  constructor(private readonly isTool: (name: string) => boolean) {}

  push(chunk: string): Piece[] {
    if (!this.halted) this.cursor.feed(chunk);
    if (this.reading) {
      this.reading.size += chunk.length;
      this.reading.tail = (this.reading.tail + chunk).slice(-GLIMPSE);
    }
    return this.advance();
  }

  end(): Piece[] {
    this.cursor.end();
    return this.advance();
  }

  /** The tool of a call that was not run because it was quoted, when the model seems to have meant it. */
  get meantCall(): string | undefined {
    return this.quoted && this.quoted.patience >= 0 ? this.quoted.tool : undefined;
  }

  /** Whether a call has been opened and not yet closed. */
  get inCall(): boolean {
    return this.reading !== undefined;
  }

  /** What has come of that call. */
  get partialCall(): PartialCall | undefined {
    return this.reading;
  }

  private advance(): Piece[] {
    this.parser.next();
    const { pieces } = this;
    this.pieces = [];
    return pieces;
  }

  private *prose(): Parse<void> {
    const say = (text: string): void => this.say(text);
    yield* this.cursor.until(/\S/g, say);
    const closer = yield* readThoughtMark(this.cursor);
    if (closer) yield* this.thought(closer);
    while (!this.halted) {
      yield* this.cursor.until(/[<`~]/g, say);
      const next = yield* this.cursor.peek();
      if (!next) return;
      if (next === "<") {
        yield* this.element();
      } else {
        const quotation = yield* readQuotation(this.cursor, this.atLineStart, say);
        if (quotation) this.noteQuoted(quotation.text, quotation.fenced ? PATIENCE.fence : PATIENCE.span);
      }
    }
  }

  private *element(): Parse<void> {
    const tag = yield* this.cursor.peekTag();
    const own = tag ? undefined : yield* readOwnSyntax(this.cursor);
    if (own) return this.foundOwn(own);
    const raw = this.cursor.take(tag?.raw.length ?? 1);
    if (!tag) return this.say(raw);
    if (THOUGHTS.has(withoutNamespace(tag.name)) && !this.isTool(tag.name)) {
      const first = !this.thoughtBegun;
      this.thoughtBegun = true;
      if (tag.kind !== "close" && this.atLineStart) return yield* this.thought(`</${tag.name}>`);
      // In the middle of a sentence, the tag is only being talked about.
      const ends =
        first &&
        tag.kind === "close" &&
        (this.atLineStart || !MID_SENTENCE.test(this.lastSaid) || (yield* this.cursor.peek()) === "\n");
      if (ends) return this.endThought();
    }
    if (tag.kind === "close") return this.strayCloser(tag);

    const gap = tag.kind === "empty" ? "" : yield* this.cursor.whitespace();
    const child = tag.kind === "empty" ? undefined : yield* this.cursor.peekTag();
    // "I will use <terminal> for this" is a mention; a tag that starts a line or holds an element is meant.
    const meant = this.atLineStart || tag.kind === "empty" || child !== undefined;
    this.reading = meant && this.opensCall(tag) ? { tool: tag.name, args: {}, size: 0, tail: "" } : undefined;
    if (this.reading) return this.found(yield* readCall(this.cursor, tag, this.reading));
    if (WRAPPERS.has(withoutNamespace(tag.name))) {
      if (child) return;
      if (this.atLineStart || (yield* this.cursor.peek()) === "{") {
        return this.found(yield* readJsonCall(this.cursor, tag));
      }
    } else if (this.looksLikeTool(tag) && !(child && this.opensCall(child))) {
      // In "git clone <repo_url> <folder>", the next tag is not a child.
      const holdsElement = child && (this.atLineStart || gap !== " ");
      if (holdsElement || tag.kind === "empty") return this.found(problem("unknown_tool", tag.name));
      this.unknownOpeners.add(tag.name);
    }
    this.say(raw + gap);
  }

  private opensCall(tag: Tag): boolean {
    return tag.kind !== "close" && (this.isTool(tag.name) || foreignName(tag, "invoke", "function") !== undefined);
  }

  private looksLikeTool({ name }: Tag): boolean {
    return (this.atLineStart || name.includes("_")) && !PROSE_TAGS.has(name) && !this.isTool(name);
  }

  private strayCloser({ name, raw }: Tag): void {
    if (this.unknownOpeners.has(name)) this.found(problem("unknown_tool", name));
    else if (!WRAPPERS.has(withoutNamespace(name))) this.say(raw);
    if (this.isTool(name)) this.quoted = { tool: name, patience: PATIENCE.span };
  }

  private *thought(closer: string): Parse<void> {
    this.thoughtBegun = true;
    const whole = yield* readThought(this.cursor, closer, (text) => this.pieces.push({ type: "reasoning", text }));
    this.noteQuoted(whole, PATIENCE.thought);
  }

  private endThought(): void {
    this.pieces.push({ type: "thought_end" });
    this.unknownOpeners.clear();
    this.quoted = undefined;
    this.atLineStart = true;
  }

  private foundOwn(pieces: (CallOrProblem | { type: "reasoning"; text: string })[]): void {
    this.atLineStart = true;
    for (const piece of pieces) {
      if (piece.type === "reasoning") this.pieces.push(piece);
      else this.found(piece);
    }
  }

  private noteQuoted(text: string, patience: number): void {
    for (const [, tool = ""] of text.matchAll(/<\/([\w.-]{1,200})>/g)) {
      if (this.isTool(tool)) this.quoted = { tool, patience };
    }
  }

  private found(piece: CallOrProblem): void {
    this.pieces.push(piece);
    this.reading = undefined;
    this.atLineStart = true;
    this.halted = piece.type === "problem";
  }

  private say(text: string): void {
    if (!text) return;
    const line = text.slice(text.lastIndexOf("\n") + 1);
    this.atLineStart = (this.atLineStart || line.length < text.length) && line.trim() === "";
    this.lastSaid = (this.lastSaid + text).slice(-2);
    if (this.quoted) this.quoted.patience -= text.replace(/\s/g, "").length;
    const last = this.pieces.at(-1);
    if (last?.type === "text") last.text += text;
    else this.pieces.push({ type: "text", text });
  }
}
