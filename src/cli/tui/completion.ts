import { type AutocompleteItem, type AutocompleteProvider, fuzzyFilter } from "@earendil-works/pi-tui";
import { projectFiles } from "../../workspace/ripgrep.js";
import { harmlessLine } from "../display/harmless.js";
import type { SlashCommand } from "../slash/command.js";

const MAX_FILES = 50_000;
const LISTING_MS = 3000;
const FRESH_MS = 10_000;

/** Completes `/commands`, their fixed choices, and `@files`. */
export class Completion implements AutocompleteProvider {
  private listing: { at: number; files: Promise<string[]> } | undefined;

  constructor(
    private readonly commands: () => readonly SlashCommand[],
    private readonly root: string,
  ) {}

  async getSuggestions(lines: string[], row: number, column: number) {
    const before = (lines[row] ?? "").slice(0, column);
    const prefix = /\S*$/.exec(before)?.[0] ?? "";
    const items = prefix.startsWith("@") ? await this.files(prefix) : row === 0 ? this.words(before, prefix) : [];
    // A word that is already complete needs no menu, which would swallow the Enter that follows it.
    return items.length === 0 || items.some(({ value }) => value === prefix) ? null : { items, prefix };
  }

  applyCompletion(lines: string[], row: number, column: number, { value }: AutocompleteItem) {
    const line = lines[row] ?? "";
    const typed = /\S*$/.exec(line.slice(0, column))?.[0] ?? "";
    // Quick typing can outrun the menu: Enter must not replace a command with a suggestion for an older prefix.
    const word = typed.startsWith("@") || value.startsWith(typed) ? `${value} ` : typed;
    const head = line.slice(0, column - typed.length) + word;
    return { lines: lines.with(row, head + line.slice(column)), cursorLine: row, cursorCol: head.length };
  }

  private words(before: string, prefix: string): AutocompleteItem[] {
    const choices = this.commands().find(({ name }) => before === `/${name} ${prefix}`)?.choices ?? [];
    const items =
      before === prefix && prefix.startsWith("/")
        ? this.commands().map(({ name, summary }) => ({
            value: `/${name}`,
            label: `/${name}`,
            description: harmlessLine(summary),
          }))
        : choices.map((choice) => ({ value: choice, label: choice }));
    return items.filter(({ value }) => value.startsWith(prefix));
  }

  private async files(prefix: string): Promise<AutocompleteItem[]> {
    if (!this.listing || Date.now() - this.listing.at > FRESH_MS) {
      this.listing = { at: Date.now(), files: listFiles(this.root) };
    }
    return fuzzyFilter(await this.listing.files, prefix.slice(1), String)
      .slice(0, 30)
      .map((path) => ({ value: mentionOf(path), label: path }));
  }
}

export function mentionOf(path: string): string {
  return path.includes(" ") ? `@"${path}"` : `@${path}`;
}

/** What can be listed in a moment, so that completion stays quick in a huge folder. Short paths come first. */
async function listFiles(cwd: string): Promise<string[]> {
  const paths: string[] = [];
  try {
    for await (const path of projectFiles({ cwd, signal: AbortSignal.timeout(LISTING_MS) })) {
      if (harmlessLine(path) === path && paths.push(path) >= MAX_FILES) break;
    }
  } catch {
    // The files found so far will do.
  }
  return paths.sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
}
