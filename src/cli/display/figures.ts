import type { Usage } from "../../events/events.js";

/** 950, 1.2k, 32k, 1.5M. */
export function short(count: number): string {
  if (count < 1000) return String(Math.round(count));
  const [value, unit] = count < 999_500 ? [count / 1000, "k"] : [count / 1e6, "M"];
  return `${Number(value.toFixed(value < 10 ? 1 : 0))}${unit}`;
}

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** 1,234. The first call of `toLocaleString` would load the locale data, which takes a third of a bare start. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** An estimate starts with `~`. Undefined when the prices are unknown. */
export function dollars({ cost, estimated }: Usage): string | undefined {
  if (cost === null) return undefined;
  return `${estimated ? "~" : ""}$${cost.toFixed(cost > 0 && cost < 0.01 ? 4 : 2)}`;
}

export function promptTokens(usage: Usage): number {
  return usage.input + usage.cacheRead + usage.cacheWrite;
}

/** The share of the prompt tokens that came from the provider's cache, in percent. */
export function cacheShare(usage: Usage): number {
  return Math.round((100 * usage.cacheRead) / Math.max(1, promptTokens(usage)));
}

/** One line on what a run took. */
export function spending(steps: number, usage: Usage): string {
  const tokens = `${short(promptTokens(usage))} tokens in (${cacheShare(usage)}% cached), ${short(usage.output)} out`;
  return [counted(steps, "step"), tokens, dollars(usage)].filter(Boolean).join(" · ");
}

/** Rows with their columns lined up. */
export function table(rows: readonly (readonly string[])[]): string {
  const width = (column: number) => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  const widths = (rows[0] ?? []).map((_, column) => width(column));
  const line = (row: readonly string[]) => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  ");
  return rows.map((row) => line(row).trimEnd()).join("\n");
}

/** 8s, 2m 5s. */
export function duration(ms: number): string {
  const seconds = Math.floor(ms / 1000);
  return seconds < 60 ? `${seconds}s` : `${Math.floor(seconds / 60)}m ${seconds % 60}s`;
}

export function ago(time: Date): string {
  const minutes = Math.floor((Date.now() - time.getTime()) / 60_000);
  if (minutes < 60) return minutes < 1 ? "just now" : `${minutes} min ago`;
  return minutes < 1440 ? `${Math.floor(minutes / 60)} h ago` : `${counted(Math.floor(minutes / 1440), "day")} ago`;
}
