import { type Component, type Focusable, Input, type KeyId, matchesKey, visibleWidth } from "@earendil-works/pi-tui";
import { grouped } from "../display/figures.js";
import { harmlessLine } from "../display/harmless.js";
import { COLOUR } from "../display/style.js";
import { matchingItems, type Picker, type PickerItem } from "../interactive/picker.js";
import { clip } from "./cells.js";
import { maskedLine } from "./masked-line.js";

const { bold, cyan, dim } = COLOUR;
const MOST_ROWS = 10;
/** The rule, the title, the search line, the count, the footer and a line to spare. */
const OTHER_ROWS = 7;
/** Under this width, each description has a line of its own. */
const NARROW = 60;
const STEPS: [KeyId, number][] = [
  ["down", 1],
  ["ctrl+n", 1],
  ["up", -1],
  ["ctrl+p", -1],
  ["pageDown", MOST_ROWS],
  ["pageUp", -MOST_ROWS],
];

/** Takes the editor's place while the user searches a list. */
export class PickerDialog<Item extends PickerItem> implements Component, Focusable {
  focused = false;
  private readonly input = new Input();
  private matches: Item[];
  private selected: number;

  constructor(
    private readonly picker: Picker<Item>,
    private readonly height: () => number,
    settle: (item: Item) => void,
  ) {
    this.matches = matchingItems(picker, "");
    this.selected = picker.initial ? Math.max(0, this.matches.indexOf(picker.initial)) : 0;
    this.input.onSubmit = () => {
      const item = this.matches[this.selected];
      if (item) settle(item);
    };
  }

  handleInput(data: string): void {
    const step = STEPS.find(([key]) => matchesKey(data, key))?.[1];
    if (step) this.move(step);
    else this.search(data);
  }

  render(width: number): string[] {
    this.input.focused = this.focused;
    const search = this.input.getValue() ? maskedLine(this.input, width, " ") : dim("  type to search");
    const place =
      this.matches.length > 0 ? `${grouped(this.selected + 1)}/${grouped(this.matches.length)}` : "No match";
    const title = bold(harmlessLine(this.picker.title));
    return [dim("─".repeat(width)), title, search, ...this.rows(width), dim(`  ${place} · ↑↓ Enter · Esc cancels`)];
  }

  invalidate(): void {}

  /** A single step goes round the ends, and a page stops at them. */
  private move(step: number): void {
    const count = Math.max(1, this.matches.length);
    const next = this.selected + step;
    this.selected = Math.abs(step) === 1 ? (next + count) % count : Math.max(0, Math.min(count - 1, next));
  }

  private search(data: string): void {
    const before = this.input.getValue();
    this.input.handleInput(data);
    if (this.input.getValue() === before) return;
    this.matches = matchingItems(this.picker, this.input.getValue());
    this.selected = 0;
  }

  private rows(width: number): string[] {
    const stacked = width < NARROW && this.picker.items.some(({ description }) => description);
    const room = Math.min(MOST_ROWS, this.height() - OTHER_ROWS);
    const count = Math.max(1, stacked ? Math.floor(room / 2) : room);
    const first = Math.max(0, Math.min(this.selected - Math.floor(count / 2), this.matches.length - count));
    const items = this.matches
      .slice(first, first + count)
      .map(({ label, description = "" }) => ({ label: harmlessLine(label), description: harmlessLine(description) }));
    const widest = (field: keyof PickerItem) => Math.max(0, ...items.map((item) => visibleWidth(item[field])));
    const column = Math.min(widest("label"), Math.max(Math.floor(width / 2), width - 4 - widest("description")));
    return items.flatMap(({ label, description }, offset) => {
      const mark = (text: string) => (first + offset === this.selected ? cyan(`› ${text}`) : `  ${text}`);
      if (stacked) return [mark(clip(label, width - 2)), dim(`    ${description}`)];
      const cell = clip(label, column);
      return [`${mark(cell)}${" ".repeat(Math.max(0, column - visibleWidth(cell)))}  ${dim(description)}`];
    });
  }
}
