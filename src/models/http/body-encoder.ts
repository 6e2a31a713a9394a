const LONG_TEXT = 500;

/** Encodes one request after another as JSON. Each is mostly the long texts of the last, which are escaped only once. */
export class BodyEncoder {
  private encoded = new Map<string, Buffer>();

  encode(body: object): Buffer {
    const placeholder = `text ${Math.random()}`;
    const earlier = this.encoded;
    const texts: Buffer[] = [];
    this.encoded = new Map();
    const outline = JSON.stringify(body, (_, part: unknown) => {
      if (typeof part !== "string" || part.length < LONG_TEXT) return part;
      const bytes = earlier.get(part) ?? Buffer.from(JSON.stringify(part));
      this.encoded.set(part, bytes);
      texts.push(bytes);
      return placeholder;
    });
    const around = outline.split(`"${placeholder}"`);
    return Buffer.concat(around.flatMap((text, index) => [Buffer.from(text), ...texts.slice(index, index + 1)]));
  }
}
