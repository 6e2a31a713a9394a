const MOST_HELD = 50;

/**
 * Gives the new text in each piece of a stream, whether the server sends deltas or the whole text so far. While each
 * piece begins with the one before, the two look alike, and pieces are held back until that is settled.
 */
export class Deltas {
  private style: "unsettled" | "delta" | "cumulative" = "unsettled";
  private shown = "";
  private held: string[] = [];

  next(piece: string): string {
    if (this.style === "delta" || piece === "") return piece;
    const previous = this.held.at(-1) ?? this.shown;
    // A model that is stuck on one token would be held back for ever.
    if (!piece.startsWith(previous) || this.held.length >= MOST_HELD) {
      this.style = "delta";
      return this.held.splice(0).join("") + piece;
    }
    if (previous.length >= 12 && extendsText(previous, piece)) this.style = "cumulative";
    if (this.style === "cumulative" || previous === "") return this.advanceTo(piece);
    this.held.push(piece);
    return "";
  }

  /** What is still held when the stream ends. */
  rest(): string {
    const last = this.held.at(-1) ?? "";
    return extendsText(this.shown, last) ? this.advanceTo(last) : this.held.splice(0).join("");
  }

  private advanceTo(whole: string): string {
    const added = whole.slice(this.shown.length);
    this.shown = whole;
    this.held = [];
    return added;
  }
}

/** Runs such as `==` and `====`, or `ha` and `haha`, extend each other by chance. */
function extendsText(shorter: string, longer: string): boolean {
  return longer.length > shorter.length && new Set(longer).size >= 4;
}
