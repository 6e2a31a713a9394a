import type { Outcome } from "../../batches/outcome.js";
import type { Result } from "../../batches/results.js";
import { addUsage, NO_USAGE } from "../../events/usage.js";
import { oneLine } from "../../text/shorten.js";
import { counted, dollars } from "../display/figures.js";
import { harmlessLine } from "../display/harmless.js";
import { EXIT_CODES } from "../exit.js";

const BAR_CELLS = 24;
const ERASE_LINE = "\r\x1b[K";

/** A line for each task that ends and, on a terminal, a bar under them. */
export class BatchReport {
  readonly #results: Result[];
  readonly #live: boolean;
  #usage = NO_USAGE;

  constructor(
    private readonly total: number,
    finished: readonly Result[],
    private readonly out: NodeJS.WriteStream,
  ) {
    this.#results = [...finished];
    this.#usage = finished.map(({ usage }) => usage).reduce(addUsage, NO_USAGE);
    this.#live = out.isTTY === true && process.env.TERM !== "dumb";
  }

  add(result: Result): void {
    const count = this.#results.push(result);
    this.#usage = addUsage(this.#usage, result.usage);
    this.say(`[${count}/${this.total}] ${outcomeLine(result.id, result)}`);
  }

  say(text: string): void {
    const line = `${harmlessLine(text)}\n`;
    this.out.write(this.#live ? ERASE_LINE + line + this.#bar() : line);
  }

  clear(): void {
    if (this.#live) this.out.write(ERASE_LINE);
  }

  summary(): string {
    const statuses = new Map<string, number>();
    for (const { status } of this.#results) statuses.set(status, (statuses.get(status) ?? 0) + 1);
    const left = this.total - this.#results.length;
    const counts = [...statuses, ...(left > 0 ? [["unfinished", left]] : [])].map(([status, n]) => `${n} ${status}`);
    const refused = this.#results.reduce((sum, { refused }) => sum + refused, 0);
    const lines = [
      [`${counted(this.total, "task")}: ${counts.join(", ")}`, dollars(this.#usage)].filter(Boolean).join(" · "),
      refused > 0 && `Refused ${counted(refused, "call")}: a batch has nobody to ask. See --allow and --mode.`,
      statuses.has("limit") && "To go on with those at a limit, run it again with a higher --max-steps or --max-cost.",
      (left > 0 || statuses.has("failed")) && "Run the same command again to go on with what is not finished.",
    ];
    return lines.filter(Boolean).join("\n");
  }

  get exitCode(): number {
    const codes = this.#results.map(({ status }) => EXIT_CODES[status]);
    return codes.includes(EXIT_CODES.failed) ? EXIT_CODES.failed : (codes.find(Boolean) ?? 0);
  }

  #bar(): string {
    const done = this.#results.length;
    const cells = "█".repeat(Math.floor((BAR_CELLS * done) / this.total)).padEnd(BAR_CELLS, "░");
    return `${cells} ${done}/${this.total} ${dollars(this.#usage) ?? ""}`.slice(0, (this.out.columns || 80) - 1);
  }
}

export function outcomeLine(id: string, { status, steps, usage, reason }: Outcome): string {
  const figures = [counted(steps, "step"), dollars(usage)].filter(Boolean).join(", ");
  return `${id} ${status} (${figures})${reason ? `: ${oneLine(reason, 400)}` : ""}`;
}
