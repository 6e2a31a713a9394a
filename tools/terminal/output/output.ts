import { wellFormed } from "../../../src/text/shorten.js";
import { Screen } from "./screen.js";
import { Transcript } from "./transcript.js";

/** A stretch of output that a reading left out. */
export interface Gap {
  offset: number;
  length: number;
}

export interface Reading {
  head: string;
  gap?: Gap;
  tail?: string;
}

/** Everything that one command printed, as text, and how much of it the model has seen. */
export class Output {
  readonly screen: Screen;
  readonly #transcript = new Transcript();
  /** The settled length and the screen's whole lines at the last reading. */
  #seen = { length: 0, screen: "" };

  constructor(reply: (text: string) => void) {
    this.screen = new Screen({ settled: (text) => this.#transcript.append(text), reply });
  }

  /** What is new since the last reading: all of it, or its head and tail in `room` characters. */
  unread(room: number): Promise<Reading> {
    return this.screen.look((screen) => {
      const slice = (from: number, to: number): string => this.#slice(screen, from, to);
      const end = this.#transcript.length + screen.length;
      const { length, screen: before } = this.#seen;
      const from = length + sharedLines(before, slice(length, length + before.length));
      this.#seen = { length: this.#transcript.length, screen: screen.slice(0, screen.lastIndexOf("\n") + 1) };
      const kept = this.#transcript.keptFrom(from) === from;
      if (end - from <= room && kept) return { head: slice(from, end) };
      // Failures and summaries come last, so the tail gets more room.
      const head = toLineEnd(slice(from, from + Math.floor(room / 3)));
      const tail = wellFormed(slice(end - (room - head.length), end).replace(/^[^\n]{0,200}\n(?=.)/s, ""));
      return { head, tail, gap: { offset: from + head.length, length: end - from - head.length - tail.length } };
    });
  }

  /** Up to `room` characters from `offset`, or from the next text that was kept. */
  page(offset: number, room: number): Promise<Reading & { from: number }> {
    return this.screen.look((screen) => {
      const from = this.#transcript.keptFrom(offset);
      const end = this.#transcript.length + screen.length;
      const text = this.#slice(screen, from, from + room);
      if (from + text.length >= end) return { from, head: text };
      const head = toLineEnd(text);
      return { from, head, gap: { offset: from + head.length, length: end - from - head.length } };
    });
  }

  /** The unfinished last line, where a question would stand. */
  lastLine(): Promise<string> {
    return this.screen.look((screen) => screen.slice(screen.lastIndexOf("\n") + 1));
  }

  close(): void {
    this.#transcript.close();
  }

  #slice(screen: string, from: number, to: number): string {
    const { length } = this.#transcript;
    const settled = this.#transcript.slice(from, to);
    if (from + settled.length < length) return settled;
    return settled + screen.slice(Math.max(0, from - length), Math.max(0, to - length));
  }
}

/** The length of the whole lines that both texts start with. */
function sharedLines(before: string, now: string): number {
  let length = 0;
  while (length < before.length && before[length] === now[length]) length++;
  return before.slice(0, length).lastIndexOf("\n") + 1;
}

function toLineEnd(text: string): string {
  return text.replace(/(?<=\n)[^\n]{1,200}$|[\uD800-\uDBFF]$/, "");
}
