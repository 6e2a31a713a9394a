import type { Result } from "../../src/batches/results.js";
import { withRig } from "./rig.js";
import { isCorrect, type Script, scriptedServer } from "./script.js";

const SCRIPT: Script = ["edit", "edit"];
const STEPS = SCRIPT.length + 1;
const LATENCY_MS = 1000;
const CONCURRENCY = 4;
const JOBS_PER_WORKER = 20;

/** Jobs a second from one worker to four, timed from the start of `jeeves batch` to its end. */
export function throughput(): Promise<void> {
  return withRig(async (rig) => {
    const model = await scriptedServer(SCRIPT, LATENCY_MS);
    const rows = [];
    let alone: number | undefined;
    try {
      for (let workers = 1; workers <= 4; workers++) {
        await rig.worker(`worker-${workers}`, model.url, ["--concurrency", `${CONCURRENCY}`]);
        const [name, jobs] = [`throughput-${workers}`, workers * JOBS_PER_WORKER];
        const [before, began] = [await rig.load(), performance.now()];
        const results: Result[] = [];
        for await (const result of rig.batch(name, jobs)) results.push(result);
        const rate = jobs / ((performance.now() - began) / 1000);
        const after = await rig.load();
        const correct = results.filter((result) => isCorrect(rig, name, SCRIPT, result)).length;
        if (correct !== jobs) throw new Error(`Only ${correct} of ${jobs} results are correct.`);
        alone ??= rate;
        const perStep = (figure: keyof typeof after): number => (after[figure] - before[figure]) / (jobs * STEPS);
        rows.push({
          workers,
          jobs,
          "jobs/s": rounded(rate),
          "× one worker": rounded(rate / alone),
          "of what latency allows": rounded(rate / ((workers * CONCURRENCY * 1000) / (STEPS * LATENCY_MS))),
          "Redis commands/step": Math.round(perStep("commands")),
          "Redis CPU ms/step": rounded(perStep("cpuMs")),
        });
      }
    } finally {
      await model.close();
    }
    console.table(rows);
  });
}

function rounded(value: number): number {
  return Number(value.toFixed(2));
}
