import { type Component, type KeyId, matchesKey } from "@earendil-works/pi-tui";
import { type LoggedCall, wholeCall } from "../display/call-log.js";
import { callOutcome, callTitle } from "../display/calls.js";
import { COLOUR } from "../display/style.js";
import { layOut } from "./cells.js";

const { dim } = COLOUR;
/** The title, its rule and the line of keys. */
const FRAME_ROWS = 3;

/** Fills the screen with one call's whole output, starting at the latest call. */
export class OutputViewer implements Component {
  private call: LoggedCall;
  private top = 0;
  private shown: { of: unknown[]; lines: string[] } | undefined;

  constructor(
    private readonly calls: readonly LoggedCall[],
    latest: LoggedCall,
    private readonly height: () => number,
  ) {
    this.call = latest;
  }

  handleInput(data: string): void {
    const is = (...keys: KeyId[]) => keys.some((key) => matchesKey(data, key));
    if (is("left", "h")) this.turn(-1);
    else if (is("right", "l")) this.turn(1);
    else if (is("up", "k")) this.top -= 1;
    else if (is("down", "j", "enter")) this.top += 1;
    else if (is("pageUp", "b")) this.top -= this.page;
    else if (is("pageDown", "space")) this.top += this.page;
    else if (is("home", "g")) this.top = 0;
    else if (is("end", "shift+g")) this.top = Number.POSITIVE_INFINITY;
  }

  render(width: number): string[] {
    const { call, page } = this;
    const lines = this.lines(width);
    const top = Math.max(0, Math.min(this.top, lines.length - page));
    // After End, the view follows a call that still prints.
    if (this.top !== Number.POSITIVE_INFINITY || call.end) this.top = top;
    const title = call.end ? callOutcome(call, call.end, COLOUR).title : `${dim("○")} ${callTitle(call, COLOUR)}`;
    const range = lines.length > page ? ` ↑↓ ${top + 1}–${top + page}/${lines.length} ·` : "";
    const keys = `←→ ${this.calls.indexOf(call) + 1}/${this.calls.length} ·${range} Esc closes`;
    const body = Array.from({ length: page }, (_, row) => lines[top + row] ?? "");
    return [title, dim("─".repeat(width)), ...body, dim(keys)];
  }

  invalidate(): void {}

  private get page(): number {
    return Math.max(1, this.height() - FRAME_ROWS);
  }

  private turn(step: number): void {
    this.call = this.calls[this.calls.indexOf(this.call) + step] ?? this.call;
    this.top = 0;
  }

  private lines(width: number): string[] {
    const { call } = this;
    const of = [call, call.output, call.end, width];
    if (!this.shown?.of.every((part, index) => part === of[index])) {
      this.shown = { of, lines: wholeCall(call).flatMap(([text, tone]) => layOut(text, tone, width)) };
    }
    return this.shown.lines;
  }
}
