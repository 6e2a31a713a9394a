import type { CallResult } from "../calls/dispatch.js";

const LONGEST_CYCLE = 4;
const LATEST_STOP = 10;
/** Times, durations and job numbers differ between two runs of one command, and mean no progress. */
const NOISE = /(?<!\d)\d+(\.\d+)?\s*(ms|s|secs?|seconds)\b|\d\d:\d\d:\d\d(\.\d+)?|duration_ms:? [\d.]+|\bjob \d+/g;

export type Progress = "moving" | "repeating" | "stuck";

/** Notices when the same actions get the same results, in a cycle of up to four steps. */
export class StuckDetector {
  private signatures: string[] = [];

  reset(): void {
    this.signatures = [];
  }

  observe(calls: readonly CallResult[], corrections: readonly string[]): Progress {
    const answered = calls.length === 0 && corrections.length === 0;
    if (answered || calls.some((call) => call.waiting)) {
      this.reset();
      return "moving";
    }
    const actions = calls.map(({ tool, args, status, text }) => [tool, args, status, text.replace(NOISE, "")]);
    this.signatures = [JSON.stringify([actions, corrections]), ...this.signatures].slice(0, LATEST_STOP);

    let progress: Progress = "moving";
    for (let cycle = 1; cycle <= LONGEST_CYCLE; cycle++) {
      const steps = this.stepsInCycle(cycle);
      if (steps >= Math.min(LATEST_STOP, Math.max(5, 3 * cycle))) return "stuck";
      if (steps >= Math.max(3, 2 * cycle)) progress = "repeating";
    }
    return progress;
  }

  private stepsInCycle(cycle: number): number {
    const { signatures } = this;
    const broken = signatures.findIndex((signature, age) => age >= cycle && signature !== signatures[age - cycle]);
    return broken < 0 ? signatures.length : broken;
  }
}
