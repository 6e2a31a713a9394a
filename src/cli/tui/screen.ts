import { CURSOR_MARKER, truncateToWidth, visibleWidth } from "@earendil-works/pi-tui";
import { TuiBase } from "@earendil-works/pi-tui/dist/tui.js";

const DRAIN_MS = { most: 300, quiet: 30 };

/**
 * pi-tui's focus and input, with another way to paint. Its own keeps the whole transcript in every frame, and erases
 * the scrollback on a resize. Here a committed line is written once and then belongs to the terminal; only the live
 * lines under it, the children, are ever redrawn.
 */
export class Screen extends TuiBase {
  readonly mode = "regular";
  private pending: string[] = [];
  private live: string[] = [];
  private cursor = { row: 0, column: 0 };
  private size = "";
  private open = false;

  get width(): number {
    return Math.max(8, this.terminal.columns);
  }

  override start(): void {
    this.open = true;
    super.start();
  }

  /** Leaves the transcript, with the cursor under it. */
  override stop(): void {
    if (!this.open) return;
    this.open = false;
    this.paint([]);
    super.stop();
  }

  /** Stops once the terminal has sent its last replies and key releases, which the next program would take for typing. */
  async release(): Promise<void> {
    if (this.open) await this.terminal.drainInput(DRAIN_MS.most, DRAIN_MS.quiet);
    this.stop();
  }

  commit(lines: readonly string[]): void {
    this.pending = this.pending.concat(lines);
    this.requestRender();
  }

  protected override doRender(): void {
    // A line that has scrolled off the top cannot be redrawn.
    if (this.open)
      this.paint(this.resolveFakeCursors(this.render(this.width).slice(-Math.max(1, this.terminal.rows - 1))));
  }

  private paint(rendered: string[]): void {
    const marked = rendered.findIndex((line) => line.includes(CURSOR_MARKER));
    const live = rendered.map((line) => this.fit(line.replace(CURSOR_MARKER, "")));
    let out = this.afterResize();
    let row = this.cursor.row;
    const frame = [...this.pending, ...(live.length > 0 ? live : [""])];
    for (const [index, line] of frame.entries()) {
      if (index >= this.pending.length && line === this.live[index] && this.pending.length === 0) continue;
      out += `${move(row, index)}\x1b[2K${line}\x1b[0m`;
      row = index;
    }
    if (frame.length < this.live.length) {
      out += `${move(row, frame.length)}\x1b[J`;
      row = frame.length;
    }
    // The hidden cursor rests in the editor, where input methods look for it.
    const column = visibleWidth(rendered[marked]?.split(CURSOR_MARKER)[0] ?? "");
    const cursor = { row: marked < 0 ? Math.max(0, live.length - 1) : marked, column };
    if (out || cursor.row !== row || column !== this.cursor.column) {
      out += `${move(row, this.pending.length + cursor.row)}\x1b[${column + 1}G`;
      this.terminal.write(`\x1b[?2026h${out}\x1b[?2026l`);
    }
    [this.pending, this.live, this.cursor] = [[], live, cursor];
  }

  /** The terminal has rewrapped the live lines: finds where they now start, and erases them. */
  private afterResize(): string {
    const size = `${this.terminal.columns}x${this.terminal.rows}`;
    if (size === this.size) return "";
    const rowsOf = (line: string) => Math.max(1, Math.ceil(visibleWidth(line) / this.width));
    const above = this.live.slice(0, this.cursor.row).reduce((rows, line) => rows + rowsOf(line), 0);
    const erase = `${move(above + Math.floor(this.cursor.column / this.width), 0)}\x1b[J`;
    [this.size, this.live, this.cursor] = [size, [], { row: 0, column: 0 }];
    return erase;
  }

  private fit(line: string): string {
    const trimmed = line.trimEnd();
    return visibleWidth(trimmed) > this.width ? truncateToWidth(trimmed, this.width, "…") : trimmed;
  }
}

/** To the start of another row. Going down by newlines scrolls when the bottom is reached. */
function move(from: number, to: number): string {
  return to < from ? `\r\x1b[${from - to}A` : `\r${"\n".repeat(to - from)}`;
}
