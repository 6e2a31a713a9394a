import { type Component, CURSOR_MARKER, truncateToWidth, visibleWidth } from "@earendil-works/pi-tui";
import { TuiBase } from "@earendil-works/pi-tui/dist/tui.js";

const DRAIN_MS = { most: 300, quiet: 30 };
/** Saves the window's title and asks to be told of its focus; then undoes both. */
const [TAKE_WINDOW, RETURN_WINDOW] = ["\x1b[22;0t\x1b[?1004h", "\x1b[?1004l\x1b]0;\x1b\\\x1b[23;0t"];
const [ALTERNATE_SCREEN, MAIN_SCREEN] = ["\x1b[?1049h", "\x1b[?1049l"];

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
  private closed: Promise<void> | undefined;
  private windowTitle = "";
  private covering: { view: Component; frame: string } | undefined;

  get width(): number {
    return Math.max(8, this.terminal.columns);
  }

  get height(): number {
    return this.terminal.rows;
  }

  /** It must be harmless. */
  set title(text: string) {
    this.windowTitle = text;
    this.send(`\x1b]0;${text}\x1b\\`);
  }

  /** A view that fills the alternate screen. Lines that are committed meanwhile wait. */
  get cover(): Component | undefined {
    return this.covering?.view;
  }

  set cover(view: Component | undefined) {
    if (Boolean(view) !== Boolean(this.covering)) this.send(view ? ALTERNATE_SCREEN : MAIN_SCREEN);
    this.covering = view && { view, frame: "" };
    this.requestRender();
  }

  override start(): void {
    if (this.closed) return;
    this.open = true;
    super.start();
    this.send(TAKE_WINDOW);
    this.title = this.windowTitle;
    // A render that was asked for while the screen was stopped still counts as scheduled, and blocks all others.
    this.renderNow();
  }

  /** Leaves the transcript, with the cursor under it. */
  override stop(): void {
    if (!this.open) return;
    this.cover = undefined;
    this.send(RETURN_WINDOW);
    this.open = false;
    this.paint([]);
    super.stop();
  }

  /** Gives the terminal to another program for as long as `work` takes. */
  async lend<Result>(work: () => Promise<Result>): Promise<Result> {
    await this.release();
    return work().finally(() => this.start());
  }

  close(): Promise<void> {
    this.closed ??= this.release();
    return this.closed;
  }

  /** Writes a sequence that draws nothing, such as the bell. */
  send(sequence: string): void {
    if (this.open) this.terminal.write(sequence);
  }

  commit(lines: readonly string[]): void {
    this.pending = this.pending.concat(lines);
    this.requestRender();
  }

  protected override doRender(): void {
    if (!this.open) return;
    if (this.covering) this.paintCover(this.covering);
    // A line that has scrolled off the top cannot be redrawn.
    else this.paint(this.resolveFakeCursors(this.render(this.width).slice(-Math.max(1, this.height - 1))));
  }

  /** Stops once the terminal has sent its last replies and key releases, which the next program would take for typing. */
  private async release(): Promise<void> {
    this.cover = undefined;
    if (this.open) await this.terminal.drainInput(DRAIN_MS.most, DRAIN_MS.quiet);
    this.stop();
  }

  private paintCover(cover: { view: Component; frame: string }): void {
    const rows = cover.view.render(this.width).map((line, row) => `\x1b[${row + 1}H\x1b[2K${this.fit(line)}\x1b[0m`);
    const frame = rows.join("");
    if (frame !== cover.frame) this.send(`\x1b[?2026h${frame}\x1b[?2026l`);
    cover.frame = frame;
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
