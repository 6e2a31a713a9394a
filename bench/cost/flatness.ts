import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { SavedRuns } from "../../src/runs/saved-runs.js";
import { type RecordedRun, recordedWorkload } from "./recorded.js";
import { replay } from "./replay.js";

const LAPS = 5;

/**
 * Takes the same steps five times over, saved to disk as the command saves them. In the last lap a new run takes them
 * too, turn about, so that the two differ in age alone and not in what else the machine is doing.
 */
export async function reportFlatness({ task, steps }: RecordedRun, scratch: string): Promise<void> {
  const workload = (laps: number) => {
    const journal = new SavedRuns(join(scratch, "runs")).create(scratch);
    return recordedWorkload({ task, steps: Array.from({ length: laps }, () => steps).flat() }, scratch, journal);
  };
  const [lap, last] = [steps.length, steps.length * LAPS];
  const turns = new Turns();
  const heap: number[] = [];
  let young = Promise.resolve<number[]>([]);
  const old = await replay(workload(LAPS), 0.1, async (step) => {
    if (step === last - lap) {
      young = replay(workload(1), 0.1, () => turns.pass()).then(({ milliseconds }) => milliseconds);
    }
    if (step >= last - lap && step < last) await turns.pass();
    if (step === last) await Promise.all([young, turns.release()]);
    if (step === lap || step === last) heap.push(liveHeap());
  });
  const [early = 0, late = 0] = heap;
  const [aged, fresh] = [median(old.milliseconds.slice(-lap)), median(await young)];
  console.log(
    `\nMedian step, the last ${lap} of ${last} against a new run's: ${(aged / fresh).toFixed(2)} (${aged.toFixed(1)} ms)`,
  );
  console.log(
    `Live heap, step ${last} against step ${lap}: ${(late / early).toFixed(2)} (${((late - early) / 2 ** 20).toFixed(1)} MiB more)`,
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
