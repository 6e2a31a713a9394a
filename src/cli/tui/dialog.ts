import { type Component, type Focusable, Input, matchesKey } from "@earendil-works/pi-tui";
import { harmlessLine } from "../display/harmless.js";
import { COLOUR } from "../display/style.js";
import { answerTo, type Prompt } from "../interactive/surface.js";
import { wrap } from "./cells.js";
import { maskedLine } from "./masked-line.js";

const { cyan, dim } = COLOUR;
const VISIBLE_OPTIONS = 8;

/** Takes the editor's place while a question is open: a list to choose from, and a line to type on. */
export class Dialog implements Component, Focusable {
  focused = false;
  private readonly input = new Input();
  private readonly options: readonly string[];
  private selected: number;

  constructor(
    private readonly question: Prompt,
    preselect: boolean,
    settle: (answer: string | undefined) => void,
  ) {
    this.options = question.options ?? [];
    this.selected = preselect ? 0 : -1;
    this.input.onSubmit = (typed) => {
      if (question.secret) settle(typed || undefined);
      else if (typed.trim() || question.mayBeEmpty) settle(answerTo(question, typed));
      else if (this.selected >= 0) settle(this.options[this.selected]);
    };
  }

  handleInput(data: string): void {
    const step = matchesKey(data, "down") ? 1 : matchesKey(data, "up") ? -1 : 0;
    if (step === 0) this.input.handleInput(data);
    else if (this.options.length > 0) {
      this.selected = this.selected < 0 ? 0 : (this.selected + step + this.options.length) % this.options.length;
      this.input.setValue("");
    }
  }

  render(width: number): string[] {
    const typed = this.input.getValue();
    const first = Math.max(0, Math.min(this.selected - VISIBLE_OPTIONS / 2, this.options.length - VISIBLE_OPTIONS));
    const rows = this.options.slice(first, first + VISIBLE_OPTIONS).flatMap((option, offset) => {
      const chosen = first + offset === this.selected && !typed;
      const label = `${chosen ? cyan("›") : " "} ${dim(`${first + offset + 1}.`)} `;
      return wrap((chosen ? cyan : String)(harmlessLine(option)), width, label);
    });
    const below = this.options.length - first - VISIBLE_OPTIONS;
    const rule = dim("─".repeat(width));
    return [rule, ...rows, ...(below > 0 ? [dim(`  ↓ ${below} more`)] : []), this.typingLine(typed, width), ""];
  }

  invalidate(): void {}

  private typingLine(typed: string, width: number): string {
    const { secret, hint = this.options.length > 0 ? "or type an answer" : "type an answer" } = this.question;
    if (!typed)
      return `${this.options.length > 0 ? " " : cyan("›")} ${dim(secret ? "what you type stays hidden" : hint)}`;
    if (secret) return `${cyan("›")} ••••••••`;
    this.input.focused = this.focused;
    return maskedLine(this.input, width);
  }
}
