import type { AutocompleteProvider, TUI } from "@earendil-works/pi-tui";
import { harmless } from "../display/harmless.js";
import type { History } from "../interactive/history.js";
import { mentionOf } from "./completion.js";
import { DraftEditor } from "./draft-editor.js";

const TYPING_PAUSE_MS = 800;
/** The editor would turn a pasted tab into spaces, which breaks a Makefile. This stands in for it in the draft. */
const TAB_SIGN = "␉";
const withTabSigns = (text: string) => text.replaceAll("\t", TAB_SIGN);

/** The box in which the user writes. */
export class Composer extends DraftEditor {
  private lastKeyAt = 0;

  constructor(tui: TUI, history: History, completion: AutocompleteProvider, send: (message: string) => void) {
    super(tui);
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

  /** The message so far, with its long pastes in place. */
  get draft(): string {
    return this.getExpandedText().replaceAll(TAB_SIGN, "\t");
  }

  set draft(text: string) {
    this.setText(withTabSigns(harmless(text)));
    this.tui.requestRender();
  }

  paste(text: string): void {
    this.handleInput(`\x1b[200~${harmless(text)}\x1b[201~`);
    this.tui.requestRender();
  }

  /** Names a file at the cursor, as a word of its own. */
  mention(path: string): void {
    const { line, col } = this.getCursor();
    const gap = /\S/.test(this.getLines()[line]?.charAt(col - 1) ?? "") ? " " : "";
    this.insertTextAtCursor(`${gap}${mentionOf(path)} `);
    this.tui.requestRender();
  }

  override handleInput(data: string): void {
    this.lastKeyAt = Date.now();
    super.handleInput(data.length > 1 ? withTabSigns(data) : data);
  }
}
