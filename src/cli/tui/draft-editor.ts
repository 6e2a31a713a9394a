import { Editor, type TUI } from "@earendil-works/pi-tui";
import { COLOUR } from "../display/style.js";
import { maskSecrets } from "../input/secrets.js";

const { cyan, dim } = COLOUR;
const THEME = {
  borderColor: dim,
  selectList: { selectedPrefix: cyan, selectedText: cyan, description: dim, scrollInfo: dim, noMatch: dim },
};
const [LEFT, HOME] = ["\x1b[D", "\x1b[H"];

/** The editor as Jeeves draws it: a prompt mark, no rule below, and dots in place of any key. */
export class DraftEditor extends Editor {
  private masked: { of: string; editor: DraftEditor } | undefined;

  constructor(tui: TUI) {
    super(tui, THEME, { paddingX: 2, autocompleteMaxVisible: 7 });
  }

  override render(width: number): string[] {
    const lines = super.render(width);
    const draft = this.maskedCopy()?.renderUnmasked(width) ?? lines;
    const [rule = "", first = "", ...rest] = draft.slice(0, bottomOf(draft) + 1);
    return [rule, first.replace(/^ {2}/, `${cyan("›")} `), ...rest, ...lines.slice(bottomOf(lines) + 1)];
  }

  /** Terminals disagree on where the cursor goes when a line under it is rewrapped, so there is no rule below. */
  protected override renderBottomBorder(_width: number, hiddenLines: number): string {
    return hiddenLines > 0 ? dim(`  ↓ ${hiddenLines} more`) : "";
  }

  private renderUnmasked(width: number): string[] {
    return super.render(width);
  }

  /** An editor draws what it holds, so a draft with a key is drawn by a second one, with its cursor at the same place. */
  private maskedCopy(): DraftEditor | undefined {
    const text = maskSecrets(this.getText());
    if (text === this.getText()) return undefined;
    const { line, col } = this.getCursor();
    const of = `${line}:${col}:${this.focused}:${text}`;
    if (this.masked?.of === of) return this.masked.editor;
    const editor = new DraftEditor(this.tui);
    editor.focused = this.focused;
    editor.setText(text);
    for (let below = editor.getCursor().line - line; below > 0; below--) {
      editor.handleInput(HOME);
      editor.handleInput(LEFT);
    }
    for (let most = text.length; most > 0 && editor.getCursor().col > col; most--) editor.handleInput(LEFT);
    this.masked = { of, editor };
    return editor;
  }
}

/** The rows of the draft are padded, so the first row under the top rule that is not is the bottom. */
function bottomOf(lines: readonly string[]): number {
  return lines.findIndex((line, row) => row > 0 && !line.startsWith(" "));
}
