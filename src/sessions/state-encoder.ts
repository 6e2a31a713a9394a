const LONG_TEXT = 500;

/**
 * Encodes one value after another as JSON. A run's state is mostly long texts that last for many steps, and escaping
 * them afresh at each step would take longer than the rest of the save.
 */
export class StateEncoder {
  private encoded = new Map<string, Buffer>();
  private output = Buffer.alloc(0);

  /** The bytes are valid until the next call. */
  encode(value: object): Buffer {
    const placeholder = `text ${Math.random()}`;
    const texts: string[] = [];
    const outline = JSON.stringify(value, (_, part) =>
      typeof part === "string" && part.length >= LONG_TEXT && texts.push(part) ? placeholder : part,
    );
    const earlier = this.encoded;
    this.encoded = new Map(texts.map((text) => [text, earlier.get(text) ?? Buffer.from(JSON.stringify(text))]));
    const pieces = outline
      .split(`"${placeholder}"`)
      .flatMap((between, index) => [Buffer.from(between), this.encoded.get(texts[index] ?? "") ?? []].flat());

    const size = pieces.reduce((sum, piece) => sum + piece.length, 0);
    if (size > this.output.length) this.output = Buffer.allocUnsafe(size * 2);
    pieces.reduce((at, piece) => at + piece.copy(this.output, at), 0);
    return this.output.subarray(0, size);
  }
}
