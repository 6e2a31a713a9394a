/** A longer delay overflows a timer. */
const LONGEST_DELAY_MS = 2 ** 31 - 1;

/** A signal that aborts with its parent, or with a given reason when a deadline passes. */
export class Watchdog {
  private readonly controller = new AbortController();
  private timer: NodeJS.Timeout | undefined;
  private readonly follow = (): void => this.controller.abort(this.parent.reason);

  constructor(private readonly parent: AbortSignal) {
    if (parent.aborted) this.follow();
    else parent.addEventListener("abort", this.follow, { once: true });
  }

  get signal(): AbortSignal {
    return this.controller.signal;
  }

  /** Replaces the deadline. */
  expect(withinMs: number, reason: () => unknown): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.controller.abort(reason()), Math.min(withinMs, LONGEST_DELAY_MS));
  }

  pause(): void {
    clearTimeout(this.timer);
  }

  abort(): void {
    this.controller.abort();
  }

  release(): void {
    this.pause();
    this.parent.removeEventListener("abort", this.follow);
  }
}

/** Settles as `work` does, or rejects `graceMs` after the signal aborts, since the work may not heed it. */
export function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal, graceMs = 0): Promise<Result> {
  return new Promise((resolve, reject) => {
    let grace: NodeJS.Timeout | undefined;
    const giveUp = (): void => {
      grace = setTimeout(() => reject(signal.reason), graceMs);
    };
    if (signal.aborted) giveUp();
    else signal.addEventListener("abort", giveUp, { once: true });
    work.then(resolve, reject).finally(() => {
      clearTimeout(grace);
      signal.removeEventListener("abort", giveUp);
    });
  });
}
