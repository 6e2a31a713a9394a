import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { Prices } from "../../src/models/model.js";
import { SavedRuns } from "../../src/runs/saved-runs.js";
import { sizeOf } from "./bill.js";
import { chained, type RecordedRun, recordedWorkload } from "./recorded.js";
import { replay } from "./replay.js";

const LAPS = 5;
const YOUNG_LAPS = 3;

/**
 * Takes the same steps five times over, saved to disk as the command saves them. In the last lap a second run takes its
 * third, turn about, so that the two differ in age alone and not in what else the machine is doing.
 */
export async function reportFlatness(steps: RecordedRun, prices: Prices, scratch: string): Promise<void> {
  const workload = (laps: number) => {
    const journal = new SavedRuns(join(scratch, "runs")).create(scratch);
    return recordedWorkload(chained(Array(laps).fill(steps), 0, laps * steps.length), scratch, journal);
  };
  const [lap, last] = [steps.length, steps.length * LAPS];
  const turns = new Turns();
  const heap: number[] = [];
  let young = Promise.resolve<number[]>([]);
  const afterStep = async (step: number): Promise<void> => {
    if (step === last - lap) {
      const inTurn = async (own: number): Promise<void> =>
        own >= (YOUNG_LAPS - 1) * lap && own < YOUNG_LAPS * lap ? turns.pass() : undefined;
      const other = replay(workload(YOUNG_LAPS), { prices, afterStep: inTurn });
      young = other.then(({ milliseconds }) => milliseconds.slice(-lap));
    }
    if (step >= last - lap && step < last) await turns.pass();
    if (step === last) await Promise.all([young, turns.release()]);
    if (step === last - lap - 1 || step === last) heap.push(liveHeap());
  };
  const old = await replay(workload(LAPS), { prices, afterStep });
  const largest = (end: number): number => Math.max(...old.jeeves.slice(end - lap, end).map(sizeOf));
  const [early = 0, late = 0] = heap;
  const [aged, fresh] = [median(old.milliseconds.slice(-lap)), median(await young)];
  const laps = Array.from({ length: LAPS }, (_, index) => largest((index + 1) * lap));
  console.log(`\nLargest prompt in each ${lap} steps: ${laps.join(", ")}`);
  console.log(
    `Median step, the last ${lap} of ${last} against the last of ${YOUNG_LAPS * lap}: ${(aged / fresh).toFixed(2)} (${aged.toFixed(1)} ms)`,
  );
  console.log(
    `Live heap, step ${last} against step ${last - lap - 1}: ${(late / early).toFixed(2)} (${((late - early) / 2 ** 20).toFixed(1)} MiB more)`,
  );
}

/** Lets two runs go one at a time. */
class Turns {
  release = (): void => {};

  /** Wakes the other, and waits to be woken. */
  pass(): Promise<void> {
    this.release();
    return new Promise((resolve) => (this.release = resolve));
  }
}

function liveHeap(): number {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc")();
  return process.memoryUsage().heapUsed;
}

function median(figures: number[]): number {
  return figures.toSorted((a, b) => a - b)[Math.floor(figures.length / 2)] ?? Number.NaN;
}
