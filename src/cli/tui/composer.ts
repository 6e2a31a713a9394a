import { type AutocompleteProvider, Editor, type TUI } from "@mariozechner/pi-tui";
import { harmless } from "../display/harmless.js";
import { COLOUR } from "../display/style.js";
import type { History } from "../interactive/history.js";
import { maskSecrets } from "../secrets.js";

const { cyan, dim } = COLOUR;
const THEME = {
  borderColor: dim,
  selectList: { selectedPrefix: cyan, selectedText: cyan, description: dim, scrollInfo: dim, noMatch: dim },
};
const TYPING_PAUSE_MS = 800;
/** The editor would turn a pasted tab into spaces, which breaks a Makefile. This stands in for it in the draft. */
const TAB_SIGN = "␉";
const withTabSigns = (text: string) => text.replaceAll("\t", TAB_SIGN);

/** The box in which the user writes. */
export class Composer extends Editor {
  private lastKeyAt = 0;

  constructor(tui: TUI, history: History, completion: AutocompleteProvider, send: (message: string) => void) {
    super(tui, THEME, { paddingX: 2, autocompleteMaxVisible: 7 });
    this.setAutocompleteProvider(completion);
    for (const message of history.read()) this.addToHistory(withTabSigns(harmless(message)));
    this.onSubmit = (draft) => {
      const message = draft.replaceAll(TAB_SIGN, "\t");
      if (message && history.add(message)) this.addToHistory(draft);
      send(message);
    };
  }

  /** A question must wait for a pause, or keys that were meant for the draft would answer it. */
  get typing(): boolean {
    return this.getText() !== "" && Date.now() - this.lastKeyAt < TYPING_PAUSE_MS;
  }

  override handleInput(data: string): void {
    this.lastKeyAt = Date.now();
    super.handleInput(data.length > 1 ? withTabSigns(data) : data);
  }

  override render(width: number): string[] {
    const lines = this.renderMasked(width);
    // Terminals disagree on where the cursor goes when a line under it is rewrapped, so there is no rule below.
    const open = lines.map((line, row) => (row > 1 && line === lines[0] ? "" : line));
    return open.with(1, lines[1]?.replace(/^ {2}/, `${cyan("›")} `) ?? "");
  }

  /** The editor has no hook for what it shows, so its lines are swapped while it draws them. */
  private renderMasked(width: number): string[] {
    const state: { lines: string[] } = Reflect.get(this, "state");
    const { lines } = state;
    state.lines = maskSecrets(this.getText()).split("\n");
    try {
      return super.render(width);
    } finally {
      state.lines = lines;
    }
  }
}
