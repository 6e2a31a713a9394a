import type { IBuffer, IMarker, Terminal } from "@xterm/headless";
import { COLUMNS, ROWS } from "../pty/pty.js";

/** A slice can scroll no further than the scrollback reaches, so no line is lost between two looks at it. */
const SLICE = 1000;
const SCROLLBACK = 2 * SLICE;
/** The sequences that repeat, scroll or tab as often as they say. One with a count of billions would draw for hours. */
const REPEATING = "bILMSTZ";

export interface ScreenListener {
  /** Text that has scrolled off the screen, and can no longer change. */
  settled(text: string): void;
  /** The terminal's answer to a program's query. */
  reply(text: string): void;
}

/** A full terminal, for output that moves the cursor. */
export class Emulator {
  readonly #terminal: Terminal;
  readonly #listener: ScreenListener;
  /** Follows the last settled row as the scrollback shifts. */
  #settled: IMarker | undefined;

  static async open(listener: ScreenListener): Promise<Emulator> {
    const { Terminal } = (await import("@xterm/headless")).default;
    const options = { cols: COLUMNS, rows: ROWS, scrollback: SCROLLBACK, allowProposedApi: true };
    return new Emulator(new Terminal({ ...options, logLevel: "off" }), listener);
  }

  private constructor(terminal: Terminal, listener: ScreenListener) {
    this.#terminal = terminal;
    this.#listener = listener;
    terminal.onData(listener.reply);
    for (const final of REPEATING) terminal.parser.registerCsiHandler({ final }, ([count]) => Number(count) > SLICE);
    // A reset replaces the buffer, and leaves the marker pointing into the old one.
    terminal.parser.registerEscHandler({ final: "c" }, () => {
      this.#settle();
      this.#settled = undefined;
      return false;
    });
  }

  write(text: string): Promise<void> {
    for (let start = 0; start < text.length; start += SLICE) {
      this.#terminal.write(text.slice(start, start + SLICE), () => this.#settle());
    }
    return new Promise((resolve) => this.#terminal.write("", resolve));
  }

  get screen(): string {
    const buffer = this.#terminal.buffer.active;
    const from = buffer.type === "normal" ? this.#firstUnsettled : 0;
    const cursor = buffer.baseY + buffer.cursorY;
    return rows(buffer, from, cursor) + rows(buffer, cursor, buffer.length).replace(/\n+$/, "");
  }

  get #firstUnsettled(): number {
    return (this.#settled?.line ?? -1) + 1;
  }

  #settle(): void {
    const buffer = this.#terminal.buffer.active;
    if (buffer.type !== "normal" || this.#firstUnsettled >= buffer.baseY) return;
    this.#listener.settled(rows(buffer, this.#firstUnsettled, buffer.baseY));
    this.#settled?.dispose();
    this.#settled = this.#terminal.registerMarker(-buffer.cursorY - 1);
  }
}

/** Joins the rows that a long line wrapped onto. */
function rows(buffer: IBuffer, from: number, to: number): string {
  let text = "";
  for (let row = from; row < to; row++) {
    const line = buffer.getLine(row)?.translateToString(true) ?? "";
    const wraps = row + 1 < buffer.length && buffer.getLine(row + 1)?.isWrapped;
    text += wraps ? line : `${line.trimEnd()}\n`;
  }
  return text;
}
