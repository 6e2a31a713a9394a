import { visibleWidth } from "@earendil-works/pi-tui";
import type { TodoItem } from "../../events/events.js";
import { cacheShare, dollars, duration, promptTokens, short } from "../display/figures.js";
import { harmlessLine } from "../display/harmless.js";
import { COLOUR } from "../display/style.js";
import { hideSecrets } from "../input/secrets.js";
import type { Status } from "../interactive/surface.js";
import { clip } from "./cells.js";

const { cyan, dim, green, red, strike, yellow } = COLOUR;
const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const VISIBLE_TODO = 5;
export const SPINNER_MS = 100;

/** The model and mode, then the figures: on a second line when they do not fit. The place shows where there is room. */
export function footer(
  { place, model, mode, stepping, tokens, budget, usage }: Partial<Status>,
  width: number,
): string[] {
  const paintMode = mode === "yolo" ? red : mode === "default" ? dim : yellow;
  const left = join([model && dim(harmlessLine(model)), mode && paintMode(mode), stepping && yellow("step")]);
  const used = usage && promptTokens(usage) > 0 ? usage : undefined;
  const size = budget && `${tokens ? short(tokens) : 0}/${short(budget)}`;
  const figures = [size, used && `${cacheShare(used)}% cached`, used && dollars(used)];
  const right = join(figures.map((figure) => figure && dim(figure)));
  const whole = join([left, right]);
  if (visibleWidth(whole) > width) return [left, right];
  const withPlace = join([whole, place && dim(harmlessLine(place))]);
  return [visibleWidth(withPlace) <= width ? withPlace : whole];
}

export function activity(elapsedMs: number): string {
  const frame = SPINNER.charAt(Math.floor(elapsedMs / SPINNER_MS) % SPINNER.length);
  return `${cyan(frame)} ${dim(`Working · ${duration(elapsedMs)} · Esc to interrupt`)}`;
}

/** A few items from the last finished one on. Nothing, once all are done. */
export function todoList(todo: readonly TodoItem[], width: number): string[] {
  const next = todo.findIndex(({ done }) => !done);
  if (next < 0) return [];
  const first = Math.max(0, Math.min(next - 1, todo.length - VISIBLE_TODO));
  const lines = todo.slice(first, first + VISIBLE_TODO).map(({ text, done }) => {
    const label = harmlessLine(text);
    return clip(done ? `  ${green("✓")} ${dim(strike(label))}` : `  ${dim("○")} ${label}`, width);
  });
  const below = todo.length - first - VISIBLE_TODO;
  return below > 0 ? [...lines, dim(`    and ${below} more in /todo`)] : lines;
}

/** Messages that wait for the run's next step, then commands that wait for its end. */
export function queueList(messages: readonly string[], commands: readonly string[]): string[] {
  const row = (label: string) => (text: string) => dim(`  ${label}: ${harmlessLine(hideSecrets(text))}`);
  const rows = [...messages.map(row("queued")), ...commands.map(row("queued, runs next"))];
  return rows.length > 0 ? [...rows, dim("  ↑ to edit")] : [];
}

function join(parts: readonly unknown[]): string {
  return parts.filter(Boolean).join(dim(" · "));
}
