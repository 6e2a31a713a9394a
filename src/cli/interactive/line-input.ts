import { stripVTControlCharacters } from "node:util";
import { verbatim } from "../display/harmless.js";
import { maskSecrets } from "../input/secrets.js";

const KEY = /(\r\n|(?!\t)\p{Cc})/u;
/** Characters that most terminals draw two cells wide. */
const WIDE = /[\p{Emoji_Presentation}\p{Script=Han}\u3000-\u30ff\uac00-\ud7a3\uff01-\uff60]/u;
/** What Backspace, Ctrl+W and Ctrl+U remove. */
const ERASES: Record<string, RegExp> = { "\x7f": /.$/su, "\b": /.$/su, "\x17": /\S*\s*$/, "\x15": /.*/s };

export interface LineHandlers {
  /** A finished line, with its newline. */
  line(text: string): void;
  /** Ctrl+C, with the unended line that it dropped. */
  interrupt(typed: string): void;
  end(): void;
}

/**
 * The terminal's own line editing, done here because the terminal would echo an API key. Like the terminal, it writes
 * only text and backspaces.
 */
export class LineInput {
  /** Nothing is echoed. */
  hidden = false;
  private typed = "";
  private shown: string[] = [];

  constructor(private readonly handlers: LineHandlers) {
    process.stdin.setRawMode(true).setEncoding("utf8");
    process.stdin.on("data", (data: string) => this.receive(data)).on("end", handlers.end);
  }

  /** Hands over the line that Enter has not ended yet. */
  takeUnended(): string {
    const { typed } = this;
    [this.typed, this.shown] = ["", []];
    return typed;
  }

  /** Shows the unended line again, after a new prompt. */
  repeat(): void {
    this.shown = [];
    this.echo();
  }

  close(): void {
    // A terminal that has hung up has no mode to set.
    process.stdin.on("error", () => {}).setRawMode(false);
  }

  private receive(data: string): void {
    for (const part of stripVTControlCharacters(data).split(KEY)) {
      if (KEY.test(part)) this.press(part);
      else this.typed += part;
    }
    this.echo();
  }

  private press(key: string): void {
    const erased = ERASES[key];
    if (erased) this.typed = this.typed.replace(erased, "");
    else if (/[\r\n]/.test(key)) this.handlers.line(`${this.endLine()}\n`);
    else if (key === "\x04" && this.typed === "") this.handlers.end();
    else if (key === "\x03") this.handlers.interrupt(this.endLine());
    else if (key === "\x1a" && process.platform !== "win32") {
      process.stdin.setRawMode(false);
      // The process stops inside this call, and goes on from here.
      process.kill(0, "SIGTSTP");
      process.stdin.setRawMode(true);
    }
  }

  private endLine(): string {
    this.echo();
    write("\n");
    return this.takeUnended();
  }

  private echo(): void {
    const wanted = this.hidden ? [] : [...verbatim(maskSecrets(this.typed)).replaceAll("\t", " ")];
    const differs = this.shown.findIndex((character, index) => character !== wanted[index]);
    const kept = differs < 0 ? this.shown.length : differs;
    const erase = this.shown.slice(kept).map((character) => "\b \b".repeat(cellsOf(character)));
    write([...erase, ...wanted.slice(kept)].join(""));
    this.shown = wanted;
  }
}

function cellsOf(character: string): number {
  return WIDE.test(character) ? 2 : /\p{M}/u.test(character) ? 0 : 1;
}

/** Emacs's shell shows what was typed by itself. */
function write(text: string): void {
  if (text && !process.env.INSIDE_EMACS?.includes("comint"))
    (process.stdout.isTTY ? process.stdout : process.stderr).write(text);
}
