import { randomInt } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Result } from "../../src/batches/results.js";
import { kill, withRig } from "./rig.js";
import { isCorrect, type Script, scriptedServer } from "./script.js";

const JOBS = 200;
const WORKERS = 4;
const KILLS = 20;
const SCRIPT: Script = ["edit", "command", "edit"];
const LATENCY_MS = 200;
const OUTAGE_MS = 2000;
const FLAGS = ["--mode", "yolo", "--lease", "8"];

/** Workers are killed at random, and Redis twice: once it comes back with its data, and once with none. */
export function chaos(): Promise<void> {
  return withRig(async (rig) => {
    const model = await scriptedServer(SCRIPT, LATENCY_MS);
    const start = (machine: number) => rig.worker(`worker-${machine}`, model.url, FLAGS);
    const workers = await Promise.all(Array.from({ length: WORKERS }, (_, machine) => start(machine)));
    const done = { kills: 0, restarts: 0 };

    const killWorker = async (): Promise<void> => {
      await sleep(randomInt(LATENCY_MS));
      const machine = randomInt(WORKERS);
      const worker = workers[machine];
      if (worker) await kill(worker);
      if (results.length < JOBS) done.kills++;
      workers[machine] = await start(machine);
    };
    const restartRedis = (loseData: boolean) => async (): Promise<void> => {
      await rig.killRedis({ loseData });
      if (results.length < JOBS) done.restarts++;
      await sleep(OUTAGE_MS);
      await rig.startRedis();
    };
    // Faults fall due by the count of results, so that a slow machine suffers as many as a fast one.
    const faults = [
      ...Array.from({ length: KILLS }, () => ({ after: randomInt(1, JOBS * 0.8), strike: killWorker })),
      { after: JOBS * 0.3, strike: restartRedis(false) },
      { after: JOBS * 0.6, strike: restartRedis(true) },
    ];

    const results: Result[] = [];
    const began = performance.now();
    let striking = Promise.resolve();
    try {
      for await (const result of rig.batch("chaos", JOBS)) {
        const count = results.push(result);
        for (const { after, strike } of faults) if (after === count) striking = striking.then(strike);
      }
      await striking;
    } finally {
      await model.close();
    }
    const seconds = (performance.now() - began) / 1000;

    const once = results.filter(({ id }) => results.filter((other) => other.id === id).length === 1);
    const correct = once.filter((result) => isCorrect(rig, "chaos", SCRIPT, result)).length;
    const moved = model.prompts.filter((prompt) => prompt.includes("fresh checkout"));
    const needed = JOBS * (SCRIPT.length + 1);
    console.table({
      jobs: JOBS,
      "with exactly one result, and that correct": correct,
      "workers killed": done.kills,
      "Redis killed": done.restarts,
      "jobs continued from a saved step": new Set(moved.map((prompt) => /job-\d+/.exec(prompt)?.[0])).size,
      "model requests needed": needed,
      "model requests repeated": model.requests.length - needed,
      seconds: Math.round(seconds),
    });
    if (correct < JOBS) {
      console.log(results.filter((result) => !once.includes(result) || !isCorrect(rig, "chaos", SCRIPT, result)));
      process.exitCode = 1;
    }
  });
}
