// biome-ignore-all lint/suspicious/noControlCharactersInRegex: control characters are this file's subject

import { COLUMNS, ROWS } from "../pty/pty.js";
import { Emulator, type ScreenListener } from "./emulator.js";

/** Sequences that change no text while the cursor is at the end of it: colours and erasing ahead. */
const DECORATION = /\x1b\[[\d;:]*m|\x1b\[0?K|\x1b\(B/g;
const UNFINISHED = /(?:\r|\x1b(?:\[[\d;:]*|\()?){1,4}$/;
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f]/;

/**
 * Turns a terminal's output into the text that a person would see. Plain output passes straight through, which is
 * quick and keeps its tabs. From the first sequence that moves the cursor, an emulator takes over.
 */
export class Screen {
  /** Characters that the emulator has yet to draw. */
  backlog = 0;
  readonly #listener: ScreenListener;
  #plain = "";
  #unfinished = "";
  #emulator: Promise<Emulator> | undefined;
  #drawn: Promise<void> = Promise.resolve();

  constructor(listener: ScreenListener) {
    this.#listener = listener;
  }

  write(chunk: string): void {
    if (this.#emulator) {
      this.#draw(this.#emulator, chunk);
      return;
    }
    const raw = this.#unfinished + chunk;
    this.#unfinished = UNFINISHED.exec(raw.slice(-64))?.[0] ?? "";
    const text = raw
      .slice(0, raw.length - this.#unfinished.length)
      .replace(DECORATION, "")
      .replace(/\r{1,2}\n/g, "\n");
    if (CONTROL.test(text)) {
      this.#emulator = Emulator.open(this.#listener);
      this.#draw(this.#emulator, this.#plain.replaceAll("\n", "\r\n") + raw);
    } else {
      this.#scroll(this.#plain + text);
    }
  }

  /** Resolves once everything written so far is on the screen. */
  drawn(): Promise<void> {
    return this.#drawn;
  }

  /** Hands over the text that has not settled, at a moment when the settled text leads exactly up to it. */
  async look<Result>(read: (screen: string) => Result): Promise<Result> {
    await this.#drawn;
    const emulator = this.#emulator && (await this.#emulator);
    return read(emulator ? emulator.screen : this.#plain);
  }

  #draw(emulator: Promise<Emulator>, text: string): void {
    this.backlog += text.length;
    this.#drawn = emulator.then(async (ready) => {
      await ready.write(text);
      this.backlog -= text.length;
    });
  }

  /** Keeps back one screenful, which a later sequence could still redraw. */
  #scroll(text: string): void {
    let start = text.length;
    for (let row = 0; row < ROWS && start > 0; row++) start = text.lastIndexOf("\n", start - 1);
    start = Math.max(start + 1, text.length - ROWS * COLUMNS);
    this.#listener.settled(text.slice(0, start));
    this.#plain = text.slice(start);
  }
}
