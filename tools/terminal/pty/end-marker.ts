const LEAD = "\x1e";
const CODE_DIGITS = 3;

/** Lifts the supervisor's end marker, with the exit code, out of a stream that may be cut anywhere. */
export class EndMarker {
  readonly #marker: string;
  #held = "";

  constructor(nonce: string) {
    this.#marker = LEAD + nonce;
  }

  scan(chunk: string): { text: string; exitCode?: number } {
    const text = this.#held + chunk;
    const start = text.indexOf(this.#marker);
    const end = start + this.#marker.length + CODE_DIGITS;
    this.#held = "";
    if (start >= 0 && end <= text.length) {
      return { text: text.slice(0, start) + text.slice(end), exitCode: Number(text.slice(end - CODE_DIGITS, end)) };
    }
    const lead = text.lastIndexOf(LEAD);
    if (lead < 0 || (start < 0 && !this.#marker.startsWith(text.slice(lead)))) return { text };
    this.#held = text.slice(lead);
    return { text: text.slice(0, lead) };
  }
}
