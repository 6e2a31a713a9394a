const CELLS = 20;
const CLEAR_LINE = "\r\x1b[2K";

/** One line that shows how far some work is. Where the stream is no terminal, it writes nothing. */
export class ProgressBar {
  #shown = "";

  constructor(private readonly stream: NodeJS.WriteStream) {}

  /** A `total` of 0 is unknown. */
  show(label: string, done: number, total: number): void {
    const share = Math.min(1, done / total);
    const bar = "#".repeat(total > 0 ? Math.round(share * CELLS) : 0).padEnd(CELLS, "-");
    const line = total > 0 ? `${label} [${bar}] ${Math.floor(share * 100)}%` : label;
    this.#draw(line.slice(0, (this.stream.columns || 80) - 1));
  }

  clear(): void {
    this.#draw("");
  }

  #draw(line: string): void {
    if (line === this.#shown || !this.stream.isTTY || process.env.TERM === "dumb") return;
    this.#shown = line;
    this.stream.write(`${CLEAR_LINE}${line}`);
  }
}
