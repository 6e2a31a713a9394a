import { type Component, decodePrintableKey, type Focusable, Input, matchesKey } from "@earendil-works/pi-tui";
import { harmlessLine } from "../display/harmless.js";
import { COLOUR } from "../display/style.js";
import { answerTo, type Prompt } from "../interactive/surface.js";
import { wrap } from "./cells.js";
import { maskedLine } from "./masked-line.js";

const { cyan, dim } = COLOUR;
const VISIBLE_OPTIONS = 8;
/** A key answers once nothing has followed it for this long. The "a" of "actually, no" must not mean "always". */
const LONE_KEY_MS = 400;

/** Takes the editor's place while a question is open: a list to choose from, and a line to type on. */
export class Dialog implements Component, Focusable {
  focused = false;
  private readonly input = new Input();
  private readonly options: readonly string[];
  private selected: number;
  /** The keys that answer by themselves. There are none once the user has begun to write. */
  private keys: Prompt["keys"];
  private loneKey: NodeJS.Timeout | undefined;

  /** Without `attentive`, the next keys may be meant for a draft, so neither Enter nor a lone key answers. */
  constructor(
    private readonly question: Prompt,
    attentive: boolean,
    private readonly settle: (answer: string | undefined) => void,
  ) {
    this.options = question.options ?? [];
    this.selected = attentive ? 0 : -1;
    this.keys = attentive ? question.keys : undefined;
    this.input.onSubmit = (typed) => {
      if (question.secret) settle(typed || undefined);
      else if (typed.trim() || question.mayBeEmpty) settle(answerTo(question, typed));
      else if (this.selected >= 0) settle(this.options[this.selected]);
    };
  }

  handleInput(data: string): void {
    clearTimeout(this.loneKey);
    this.loneKey = undefined;
    const step = matchesKey(data, "down") ? 1 : matchesKey(data, "up") ? -1 : 0;
    if (step !== 0) this.move(step);
    else if (this.keys && matchesKey(data, "tab")) this.keys = undefined;
    else this.type(data);
  }

  render(width: number): string[] {
    const typed = this.loneKey ? "" : this.input.getValue();
    const first = Math.max(0, Math.min(this.selected - VISIBLE_OPTIONS / 2, this.options.length - VISIBLE_OPTIONS));
    const rows = this.options.slice(first, first + VISIBLE_OPTIONS).flatMap((option, offset) => {
      const chosen = first + offset === this.selected && !typed;
      const label = `${chosen ? cyan("›") : " "} ${dim(`${first + offset + 1}.`)} `;
      const key = this.keys?.[first + offset];
      return wrap((chosen ? cyan : String)(harmlessLine(option)) + (key ? dim(` (${key})`) : ""), width, label);
    });
    const below = this.options.length - first - VISIBLE_OPTIONS;
    const rule = dim("─".repeat(width));
    return [rule, ...rows, ...(below > 0 ? [dim(`  ↓ ${below} more`)] : []), ...this.typingLines(typed, width), ""];
  }

  invalidate(): void {}

  private move(step: number): void {
    if (this.options.length === 0) return;
    this.selected = this.selected < 0 ? 0 : (this.selected + step + this.options.length) % this.options.length;
    this.input.setValue("");
  }

  private type(data: string): void {
    const key = decodePrintableKey(data) ?? data;
    const index = this.keys && key.length === 1 ? this.options.indexOf(answerTo(this.question, key)) : -1;
    const lone = index >= 0 && this.input.getValue() === "";
    this.input.handleInput(data);
    if (lone) {
      this.selected = index;
      this.loneKey = setTimeout(() => this.settle(this.options[index]), LONE_KEY_MS);
    } else {
      if (this.keys) this.selected = this.input.getValue() ? -1 : this.selected;
      if (this.input.getValue()) this.keys = undefined;
    }
  }

  private typingLines(typed: string, width: number): string[] {
    const { secret, hint = this.options.length > 0 ? "or type an answer" : "type an answer" } = this.question;
    if (!typed) {
      const text = secret ? "what you type stays hidden" : this.keys ? `${hint} (Tab)` : hint;
      return wrap(dim(harmlessLine(text)), width, this.options.length > 0 ? "  " : cyan("› "));
    }
    if (secret) return [`${cyan("›")} ••••••••`];
    this.input.focused = this.focused;
    return [maskedLine(this.input, width)];
  }
}
