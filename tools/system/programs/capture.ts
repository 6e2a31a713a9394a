import { wellFormed } from "../../../src/text/shorten.js";
import { say } from "../words.js";

/** Keeps the head and the tail of an output of any length. */
export class Capture {
  readonly #half: number;
  #head = "";
  #tail = "";
  #length = 0;

  constructor(limit: number) {
    this.#half = Math.max(1, Math.floor(limit / 2));
  }

  get overflowed(): boolean {
    return this.#length > this.#half * 2;
  }

  get text(): string {
    if (!this.overflowed) return this.#head + this.#tail;
    const gap = say("output-cut", { count: this.#length - this.#half * 2 });
    return `${wellFormed(this.#head)}\n${gap}\n${wellFormed(this.#tail)}`;
  }

  add(chunk: string): void {
    const room = this.#half - this.#head.length;
    this.#length += chunk.length;
    this.#head += chunk.slice(0, room);
    this.#tail = (this.#tail + chunk.slice(room)).slice(-this.#half);
  }
}
