/** Text that comes with no longer a pause than this was pasted: nobody types so fast. */
const PASTE_GAP_MS = 40;

/** Makes messages of lines. A typed line is sent; a pasted block waits for Enter. */
export class LineDraft {
  private held = "";
  private burst = "";
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly send: (message: string) => void,
    private readonly onPaste: () => void,
    private readonly takeUnended: () => string,
  ) {}

  add(text: string): void {
    this.burst += text;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      // Without its last line, a paste of two lines would pass for one typed line.
      this.burst += this.takeUnended();
      this.timer = setTimeout(() => this.settle(), PASTE_GAP_MS);
    }, PASTE_GAP_MS);
  }

  /** Deals at once with what has come. */
  settle(): void {
    clearTimeout(this.timer);
    const burst = this.burst.replace(/\r\n?/g, "\n");
    this.burst = "";
    if (!burst) return;
    if (burst.indexOf("\n") < burst.length - 1) {
      this.held += burst;
      this.onPaste();
    } else if (burst.endsWith("\\\n")) this.held += `${burst.slice(0, -2)}\n`;
    else {
      const message = (this.held + burst).replace(/\n+$/, "");
      this.held = "";
      this.send(message);
    }
  }

  /** Returns whether there was anything to clear. */
  clear(): boolean {
    clearTimeout(this.timer);
    const anything = Boolean(this.held || this.burst);
    this.held = this.burst = "";
    return anything;
  }
}
