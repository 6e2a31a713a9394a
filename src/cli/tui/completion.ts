import { type AutocompleteItem, type AutocompleteProvider, fuzzyFilter } from "@earendil-works/pi-tui";
import { shellQuote } from "../../permissions/shell-quote.js";
import { projectFiles } from "../../workspace/ripgrep.js";
import { harmlessLine } from "../display/harmless.js";
import type { SlashCommand } from "../slash/command.js";

const MAX_FILES = 50_000;
const MOST_OFFERED = 30;
const LISTING_MS = 3000;
const FRESH_MS = 10_000;

/** Completes `/commands`, their fixed choices, `@files` and, at Tab, bare paths. */
export class Completion implements AutocompleteProvider {
  private listing: { at: number; files: Promise<string[]> } | undefined;

  constructor(
    private readonly commands: () => readonly SlashCommand[],
    private readonly root: string,
  ) {}

  async getSuggestions(lines: string[], row: number, column: number, { force }: { force?: boolean }) {
    const before = (lines[row] ?? "").slice(0, column);
    const prefix = /\S*$/.exec(before)?.[0] ?? "";
    const words = row === 0 ? this.words(before, prefix) : [];
    const items = prefix.startsWith("@")
      ? await this.mentions(prefix)
      : force && words.length === 0
        ? await this.paths(prefix)
        : words;
    // A word that is already complete needs no menu, which would swallow the Enter that follows it.
    return items.length === 0 || items.some(({ value }) => value === prefix) ? null : { items, prefix };
  }

  applyCompletion(lines: string[], row: number, column: number, { value }: AutocompleteItem) {
    const line = lines[row] ?? "";
    const typed = /\S*$/.exec(line.slice(0, column))?.[0] ?? "";
    // Quick typing can outrun the menu: Enter must not replace a command with a suggestion for an older prefix.
    const word = typed.startsWith("@") || value.includes(typed) ? `${value} ` : typed;
    const head = line.slice(0, column - typed.length) + word;
    return { lines: lines.with(row, head + line.slice(column)), cursorLine: row, cursorCol: head.length };
  }

  private words(before: string, prefix: string): AutocompleteItem[] {
    const choices = this.commands().find(({ name }) => before === `/${name} ${prefix}`)?.choices ?? [];
    const items =
      before === prefix && prefix.startsWith("/")
        ? this.commands().map(({ name, usage, summary }) => ({
            value: `/${name}`,
            label: `/${name}`,
            description: harmlessLine(usage ? `${summary} · ${usage}` : summary),
          }))
        : choices.map((choice) => ({ value: choice, label: choice }));
    return items.filter(({ value }) => value.startsWith(prefix));
  }

  private async mentions(prefix: string): Promise<AutocompleteItem[]> {
    const found = fuzzyFilter(await this.files(), prefix.slice(1), String);
    return found.slice(0, MOST_OFFERED).map((path) => ({ value: mentionOf(path), label: path }));
  }

  /** They are quoted for a shell, since a `!command` is where they are most used. */
  private async paths(prefix: string): Promise<AutocompleteItem[]> {
    const found = prefix ? (await this.files()).filter((path) => path.includes(prefix)) : [];
    return found
      .slice(0, MOST_OFFERED)
      .map((path) => ({ value: /^[\w./-]+$/.test(path) ? path : shellQuote(path), label: path }));
  }

  private files(): Promise<string[]> {
    if (!this.listing || Date.now() - this.listing.at > FRESH_MS) {
      this.listing = { at: Date.now(), files: listFiles(this.root) };
    }
    return this.listing.files;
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
