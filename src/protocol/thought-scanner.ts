import type { PartialCall } from "./partial-call.js";
import { type Piece, Scanner } from "./scanner.js";

/** Families whose chat template opens a thought in the prompt, unless the server takes the thought out of the reply. */
const MAY_THINK_FIRST =
  /think|reason|^(?!.*(coder|instruct)).*(qwen|qwq|deepseek|\br1\b|glm|minimax|kimi|nemotron|exaone)/i;
/** How long a first call that nothing makes suspect waits for a sign that it was only a draft. */
const GLANCE = { ms: 200, characters: 4000 };
const CLOSER = "</think>";

/** Whether a model's replies begin inside a thought, once one has shown it. */
const thinksFirst = new WeakMap<object, boolean>();

/**
 * A scanner for a reply that may begin inside a thought, so that only `</think>` shows what came before to be one.
 * A call drafted there must not run, so everything from the first call on is held back until that is settled.
 * One whole reply shows a model's habit, so a model that is free of it is waited for only once.
 */
export class ThoughtScanner {
  private scanner: Scanner;
  private settled = false;
  /** A thought begins with words, so a call with none before it is hardly in one. */
  private hasProse = false;
  private held: { pieces: Piece[]; since: number; characters: number } | undefined;
  /** The end of the text that the scanner has passed over since it stopped at a problem. */
  private unscanned = "";

  constructor(
    private readonly isTool: (name: string) => boolean,
    private readonly model: { id: string; mayStartInThought?: boolean },
  ) {
    this.scanner = new Scanner(isTool);
  }

  push(chunk: string): Piece[] {
    const free = this.scanner.push(chunk).flatMap((piece) => this.sort(piece));
    const { held } = this;
    if (!held) return free;
    held.characters += chunk.length;
    if (held.pieces.at(-1)?.type === "problem") {
      this.unscanned = this.unscanned.slice(-CLOSER.length) + chunk;
      const at = this.unscanned.indexOf(CLOSER);
      if (at >= 0) return [...free, ...this.startAnew(this.unscanned.slice(at + CLOSER.length))];
    }
    return this.msLeft > 0 && (this.patient || held.characters <= GLANCE.characters)
      ? free
      : [...free, ...this.flush()];
  }

  /** Reasoning that the server sent apart, which shows that the text has none. */
  reason(text: string): Piece[] {
    return [...(text.trim() ? this.flush() : []), { type: "reasoning", text }];
  }

  /** What is still held when the stream ends. A thought that was cut short never reached its closing tag. */
  release(complete: boolean): Piece[] {
    const known = thinksFirst.get(this.model);
    if (this.held && complete && known === undefined) thinksFirst.set(this.model, false);
    if (this.held && !complete && known) this.held.pieces = [];
    return this.flush();
  }

  end(): Piece[] {
    return this.scanner.end();
  }

  /** What `next` gives, or undefined if the held calls fall due before that. */
  async unlessDue<Value>(next: Promise<Value>): Promise<Value | undefined> {
    if (!this.held || this.patient) return next;
    let timer: NodeJS.Timeout | undefined;
    const due = new Promise<undefined>((resolve) => {
      timer = setTimeout(() => resolve(undefined), this.msLeft + 1);
    });
    return Promise.race([next, due]).finally(() => clearTimeout(timer));
  }

  get meantCall(): string | undefined {
    return this.scanner.meantCall;
  }

  get inCall(): boolean {
    return this.scanner.inCall;
  }

  get partialCall(): PartialCall | undefined {
    return this.held ? undefined : this.scanner.partialCall;
  }

  private get patient(): boolean {
    const { id, mayStartInThought = false } = this.model;
    return thinksFirst.get(this.model) ?? (MAY_THINK_FIRST.test(id) || (mayStartInThought && this.hasProse));
  }

  private get msLeft(): number {
    return this.patient || !this.held ? Infinity : this.held.since + GLANCE.ms - performance.now();
  }

  private sort(piece: Piece): Piece[] {
    if (piece.type === "thought_end") thinksFirst.set(this.model, true);
    if (this.settled) return [piece];
    if (piece.type === "thought_end") return this.dropThought();
    if (piece.type === "reasoning") return [...this.flush(), piece];
    if (piece.type !== "text") this.held ??= { pieces: [], since: performance.now(), characters: 0 };
    else if (!this.held) this.hasProse ||= piece.text.trim() !== "";
    this.held?.pieces.push(piece);
    return this.held ? [] : [piece];
  }

  private dropThought(): Piece[] {
    const words = this.flush().flatMap((piece): Piece[] =>
      piece.type === "text" ? [{ ...piece, type: "reasoning" }] : [],
    );
    return [...words, { type: "thought_end" }];
  }

  private startAnew(rest: string): Piece[] {
    this.scanner = new Scanner(this.isTool);
    return [...this.sort({ type: "thought_end" }), ...this.scanner.push(rest)];
  }

  private flush(): Piece[] {
    const pieces = this.held?.pieces ?? [];
    this.held = undefined;
    this.settled = true;
    return pieces;
  }
}
