import { basename } from "node:path";
import type { SettingsValues } from "../../settings/settings.js";
import { harmlessLine } from "../display/harmless.js";
import type { Screen } from "./screen.js";

/** How long without a key it takes to count as away, by whether the terminal has said that it has the focus. */
const AWAY_MS = { focused: 60_000, unknown: 3000 };
const FOCUS_REPORTS = new Map([
  ["\x1b[I", true],
  ["\x1b[O", false],
]);

export type Activity = "ready" | "working" | "waiting for you";

/** Says in the window's title what Jeeves is doing, and calls a user who is away when it is their turn. */
export class Attention {
  private activity: Activity = "ready";
  private focused: boolean | undefined;
  private lastKeyAt = Date.now();

  constructor(
    private readonly screen: Screen,
    private readonly method: () => SettingsValues["notify"],
  ) {
    screen.title = this.title;
    screen.addInputListener((data) => {
      this.lastKeyAt = Date.now();
      this.focused = FOCUS_REPORTS.get(data) ?? this.focused;
      return { consume: FOCUS_REPORTS.has(data) };
    });
  }

  set(activity: Activity): void {
    if (activity === this.activity) return;
    const usersTurn = this.activity === "working";
    this.activity = activity;
    this.screen.title = this.title;
    if (usersTurn && this.away) this.screen.send(alert(this.method(), this.title));
  }

  private get title(): string {
    return `Jeeves: ${this.activity} · ${harmlessLine(basename(process.cwd()))}`;
  }

  private get away(): boolean {
    return this.focused === false || Date.now() - this.lastKeyAt > AWAY_MS[this.focused ? "focused" : "unknown"];
  }
}

/** A desktop notification where the terminal is known to show one, and otherwise the bell. */
function alert(method: SettingsValues["notify"], text: string): string {
  const { TERM = "", TERM_PROGRAM = "" } = process.env;
  if (method === "off") return "";
  if (method === "auto" && /^(iTerm\.app|ghostty|WezTerm)$/.test(TERM_PROGRAM)) return `\x1b]9;${text}\x1b\\`;
  return method === "auto" && TERM === "xterm-kitty" ? `\x1b]99;;${text}\x1b\\` : "\x07";
}
